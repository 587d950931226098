import { addMessages, Label, type FieldDecorator } from "../../../input/index.js";
import { de } from "./de.js";
import { en } from "./en.js";
import { es } from "./es.js";
import { fr } from "./fr.js";
import { ja } from "./ja.js";
import { ptBR } from "./pt-br.js";
import { ru } from "./ru.js";
import { zh } from "./zh.js";

const LANGUAGES = Object.entries({ de, en, es, fr, ja, "pt-BR": ptBR, ru, zh });

/** What the API says, in English. That text is the key to its translations. */
export const SAY = en.sentences;

for (const [tag, { codes, sentences }] of LANGUAGES) {
  const translated = Object.entries(SAY).map(
    ([name, english]) => [english, sentences[name as keyof typeof SAY]] as const,
  );
  addMessages(tag, {
    ...codes,
    ...Object.fromEntries(translated),
    [SAY.noSeats]: { zero: sentences.full, other: sentences.noSeats },
  });
}

/** A field's label in every language, which generated validators get too. */
export function Called(name: keyof typeof en.labels): FieldDecorator {
  return Label(Object.fromEntries(LANGUAGES.map(([tag, { labels }]) => [tag, labels[name]])));
}
