import { addMessages } from "../../input/index.js";

// The API's own codes. The translations are model-written.
const MESSAGES: Record<string, Record<"BANNED_WORD" | "EXPIRED" | "CLOSED" | "INCORRECT", string>> = {
  en: {
    BANNED_WORD: "Remove the words that are not allowed.",
    EXPIRED: "This has expired.",
    CLOSED: "The event is not open for this.",
    INCORRECT: "The password is wrong.",
  },
  de: {
    BANNED_WORD: "Entfernen Sie die unzulässigen Wörter.",
    EXPIRED: "Dies ist abgelaufen.",
    CLOSED: "Das ist bei dieser Veranstaltung derzeit nicht möglich.",
    INCORRECT: "Das Passwort ist falsch.",
  },
  es: {
    BANNED_WORD: "Quita las palabras no permitidas.",
    EXPIRED: "Ha caducado.",
    CLOSED: "El evento no está abierto para esto.",
    INCORRECT: "La contraseña es incorrecta.",
  },
  fr: {
    BANNED_WORD: "Retirez les mots qui ne sont pas autorisés.",
    EXPIRED: "Cet élément a expiré.",
    CLOSED: "L’événement n’est pas ouvert pour cela.",
    INCORRECT: "Le mot de passe est incorrect.",
  },
  ja: {
    BANNED_WORD: "使用できない語句を削除してください。",
    EXPIRED: "有効期限が切れています。",
    CLOSED: "このイベントでは現在受け付けていません。",
    INCORRECT: "パスワードが正しくありません。",
  },
  "pt-BR": {
    BANNED_WORD: "Remova as palavras não permitidas.",
    EXPIRED: "Isto expirou.",
    CLOSED: "O evento não está aberto para isso.",
    INCORRECT: "A senha está incorreta.",
  },
  ru: {
    BANNED_WORD: "Удалите недопустимые слова.",
    EXPIRED: "Срок действия истёк.",
    CLOSED: "Для этого мероприятия это сейчас недоступно.",
    INCORRECT: "Неверный пароль.",
  },
  zh: {
    BANNED_WORD: "请删除不允许使用的词语。",
    EXPIRED: "此项已过期。",
    CLOSED: "该活动目前未开放此操作。",
    INCORRECT: "密码不正确。",
  },
};

for (const [language, catalogue] of Object.entries(MESSAGES)) addMessages(language, catalogue);
