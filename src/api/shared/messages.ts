import { addMessages } from "../../input/index.js";

// The API's own codes. The translations are model-written.
const MESSAGES: Record<string, Record<"BANNED_WORD" | "EXPIRED" | "CLOSED", string>> = {
  en: {
    BANNED_WORD: "Remove the words that are not allowed.",
    EXPIRED: "This has expired.",
    CLOSED: "The event is not open for this.",
  },
  de: {
    BANNED_WORD: "Entfernen Sie die unzulässigen Wörter.",
    EXPIRED: "Dies ist abgelaufen.",
    CLOSED: "Das ist bei dieser Veranstaltung derzeit nicht möglich.",
  },
  es: {
    BANNED_WORD: "Quita las palabras no permitidas.",
    EXPIRED: "Ha caducado.",
    CLOSED: "El evento no está abierto para esto.",
  },
  fr: {
    BANNED_WORD: "Retirez les mots qui ne sont pas autorisés.",
    EXPIRED: "Cet élément a expiré.",
    CLOSED: "L’événement n’est pas ouvert pour cela.",
  },
  ja: {
    BANNED_WORD: "使用できない語句を削除してください。",
    EXPIRED: "有効期限が切れています。",
    CLOSED: "このイベントでは現在受け付けていません。",
  },
  "pt-BR": {
    BANNED_WORD: "Remova as palavras não permitidas.",
    EXPIRED: "Isto expirou.",
    CLOSED: "O evento não está aberto para isso.",
  },
  ru: {
    BANNED_WORD: "Удалите недопустимые слова.",
    EXPIRED: "Срок действия истёк.",
    CLOSED: "Для этого мероприятия это сейчас недоступно.",
  },
  zh: {
    BANNED_WORD: "请删除不允许使用的词语。",
    EXPIRED: "此项已过期。",
    CLOSED: "该活动目前未开放此操作。",
  },
};

for (const [language, catalogue] of Object.entries(MESSAGES)) addMessages(language, catalogue);
