import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readBannedWords } from "../../src/api/reviews/banned-words-file.js";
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
    ["a spreadsheet's row", 'sep=;\n"Darn";"crétin",bad apple'],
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
      "sep",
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

  const latin1 = (line: string) => Buffer.from(line, "latin1");
  const joined = (...parts: (string | Buffer)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

  test("in UTF-8, with lines added in Windows-1252, keeps every word", () => {
    const words = ["crétin", "дурак", "scheiße", "nègre", "røv"];
    const added = latin1(`# \xa9 by us\r\n${words.slice(2).join("\r\n")}`);
    const list = readBannedWords(file(joined("\ufeffcrétin\nдурак\n", added)));
    expect([list.size, words.filter((word) => list.occurIn(word))]).toEqual([5, words]);
  });

  test.each([
    ["Polish in Windows-1250", latin1("darn\r\ng\xb3upek"), "line 2 is not UTF-8"],
    ["Polish with no sign among its letters", latin1("jeba\xe6"), "line 1 is not UTF-8"],
    ["Czech in Windows-1250", latin1("vùl\npí\xe8a"), "line 2 is not UTF-8"],
    ["Turkish in Windows-1254", latin1("s\xfdçmak"), "line 1 is not UTF-8"],
    ["Russian in Windows-1251", latin1("\xe4\xf3\xf0\xe0\xea"), "line 1 is not UTF-8"],
    ["one word of UTF-16 with no mark", Buffer.from("дурак", "utf16le"), "line 1 is not UTF-8"],
    ["Mac Roman", latin1("cr\x8etin"), "line 1 is not UTF-8"],
    ["two encodings in one line", joined("crétin,", latin1("scheiße")), "line 1 is not UTF-8"],
    ["UTF-8 with a line added in UTF-16", joined("darn\r\n", utf16), "only partly UTF-16"],
    ["UTF-16 with a line added in UTF-8", joined(utf16, "darn\r\n"), "only partly UTF-16"],
  ])("is refused, not misread, in %s", (_, content, reason) => {
    expect(() => readBannedWords(file(content))).toThrow(new RegExp(`${reason}.*: save it as UTF-8`));
  });

  test("has its number of entries in the log", () => {
    expect(api.server.output()).toContain('"entries":1,"msg":"read the banned words"');
  });
});
