import type { Row } from "./orm/metadata.js";
import { managerFor } from "./transactions/entity-manager.js";
import { flushesOf } from "./transactions/flushes.js";

/** Gives an entity `validate()`. Every flush validates all entities, whether or not they extend this. */
export abstract class ValidatedEntity {
  /**
   * Runs the rules of this entity and of everything else that the next flush would write.
   * Throws one `ValidationError` with all the issues.
   */
  async validate(): Promise<void> {
    const entity = this as unknown as Row;
    await flushesOf(managerFor(entity, "validate()")).validate(entity);
  }
}
