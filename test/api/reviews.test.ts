import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readBannedWords } from "../../src/api/reviews/banned-words.js";
import { NO_ID, op, PAST, startApi } from "../support/api.js";
import { unique } from "../support/database.js";
import { temporaryFolder } from "../support/server.js";

const folder = temporaryFolder();
const file = (content: string | Buffer) => {
  const path = join(folder, unique());
  writeFileSync(path, content);
  return path;
};

const path = file("darn\n");
const api = await startApi({ BANNED_WORDS_FILE: path });
const user = await api.user();

test("a review needs a registration and a started event, and comes once", async () => {
  const [started, upcoming] = [await user.event({ startsAt: PAST.startsAt }), await user.event()];
  const review = (input: object) =>
    user.try(op.CreateReviewDocument, { input: { eventId: started.id, score: 5, ...input } });
  expect(await review({})).toBe("FORBIDDEN");
  await Promise.all([user.register(started.id), user.register(upcoming.id)]);
  writeFileSync(path, "fine\n");
  expect(await review({ eventId: NO_ID })).toEqual({ "input.eventId": "NOT_FOUND" });
  expect(await review({ eventId: upcoming.id })).toEqual({ "input.eventId": "CLOSED" });
  expect(await review({ score: 0, text: "x".repeat(2001) })).toEqual({
    "input.score": "TOO_SMALL min=1",
    "input.text": "TOO_LONG max=2000",
  });
  expect(await review({ score: 6, text: "Well, DÁRN!" })).toEqual({
    "input.score": "TOO_LARGE max=5",
    "input.text": "BANNED_WORD",
  });
  expect(await review({ text: " Darning was fine " })).toBe("ok");
  expect(await review({})).toEqual({ "input.eventId": "TAKEN" });
  const { reviews } = await api.stranger.get(op.EventReviewsDocument, { slug: started.slug });
  expect(reviews.nodes).toMatchObject([{ score: 5, text: "Darning was fine", authorName: "User" }]);
});

describe("a list of banned words", () => {
  const text = "Darn\r\n# comment\r\n\r\n  crétin \r\nbad apple";
  const utf16 = Buffer.from(text, "utf16le");

  test.each([
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16 with a mark", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16 with no mark", utf16],
    ["big-endian UTF-16", Buffer.from(utf16).swap16()],
    ["Windows-1252", Buffer.from(text, "latin1")],
    ["old Mac line ends", text.replaceAll("\r\n", "\r")],
    ["decomposed accents", text.normalize("NFD")],
    ["a spreadsheet's row", '"Darn";"crétin",bad apple'],
  ])("is read from %s", (_, content) => {
    const list = readBannedWords(file(content));
    const hits = [
      "(darn)",
      "CRETIN.",
      "a bad, apple",
      "da\u200brn",
      "ｄａｒｎ",
      "darned",
      "bad",
      "comment",
      "",
    ].filter((sample) => list.occurIn(sample));
    expect(hits).toEqual(["(darn)", "CRETIN.", "a bad, apple", "da\u200brn", "ｄａｒｎ"]);
  });

  test("finds a word in a script that has no spaces", () => {
    const list = readBannedWords(file("笨蛋\nscheiße"));
    expect(["你是笨蛋吗", "鸡蛋", "SCHEISSE"].map((sample) => list.occurIn(sample))).toEqual([
      true,
      false,
      true,
    ]);
  });

  test("in another code page is refused, not misread", () => {
    expect(() => readBannedWords(file(Buffer.from([0xe4, 0xf3, 0xf0, 0xe0, 0xea])))).toThrow(
      "save it as UTF-8",
    );
  });
});
