import { Max, Min } from "class-validator";
import { Compose, EmptyToNull, Format, Round, UrlScheme, type FieldDecorator } from "../../input/index.js";
import { Text } from "../shared/text.js";

/** A number of seats. */
export const Seats = (): FieldDecorator => Compose(Min(1), Max(1_000_000));

export const Website = (): FieldDecorator =>
  Compose(Text(2000), EmptyToNull(), UrlScheme("https"), Format("url"));

export const Latitude = (): FieldDecorator => Compose(Round(5), Min(-90), Max(90));

export const Longitude = (): FieldDecorator => Compose(Round(5), Min(-180), Max(180));
