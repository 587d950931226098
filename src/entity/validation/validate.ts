import type { EntityManager } from "@mikro-orm/postgresql";
import { forecast } from "../orm/forecast.js";
import { Loans } from "../orm/loans.js";
import type { Row } from "../orm/metadata.js";
import { judge, prepareValues } from "./judge.js";
import { rejection } from "./rejection.js";

/** Judges what the next flush would write, with `target` even if it has not changed, and throws all the issues. */
export async function validateEarly(em: EntityManager, target?: Row): Promise<void> {
  prepareValues(em, target);
  const loans = new Loans();
  try {
    const { issues, transaction } = await judge(
      em,
      forecast(em, () => true, target),
      loans,
      { target },
    );
    if (issues.length > 0) throw rejection(issues, transaction?.purpose?.locate);
  } finally {
    loans.end();
  }
}
