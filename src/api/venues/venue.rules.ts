import { Max, Min } from "class-validator";
import { Compose, Round, type FieldDecorator } from "../../input/index.js";

export const MAX_SEATS = 1_000_000;

/** A number of seats. */
export const Seats = (): FieldDecorator => Compose(Min(1), Max(MAX_SEATS));

/** A latitude or a longitude, to about a metre. */
export const Degrees = (limit: number): FieldDecorator => Compose(Round(5), Min(-limit), Max(limit));
