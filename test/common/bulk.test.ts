import { describe, expect, it } from "vitest";
import { ByteWriter } from "../../api/files/byte-writer.js";
import { appended, trimmed } from "../../common/lists.js";
import { Numbering } from "../../common/numbering.js";

describe("tools for large models", () => {
  it("numbers names as a Map does", () => {
    const [numbering, expected] = [new Numbering(), new Map<string, number>()];
    const names = ["", "é", "__proto__", ...Array.from({ length: 30_000 }, (_, i) => `x${(i * i) % 20_011}`)];
    for (const name of names) if (!expected.has(name)) expected.set(name, expected.size);
    expect(names.map((name) => numbering.numberOf(name))).toEqual(names.map((name) => expected.get(name)));
    expect(numbering.names).toEqual([...expected.keys()]);
    expect(["x1", "y1"].map((name) => numbering.find(name))).toEqual([expected.get("x1"), undefined]);
  });

  it("writes the bytes of JSON.stringify, across chunks", () => {
    const odd = ["", 'a"b', "a\\b", "tab\t", "\x7f", "é", "😀", "\ud800", 1.5, null, { a: ["b"] }];
    const values = [...Array.from({ length: 3000 }, () => odd).flat(), "∞".repeat(70_000), "end"];
    const writer = new ByteWriter();
    for (const value of values) {
      writer.json(value);
      writer.punctuation("\n");
    }
    expect(Buffer.concat(writer.finish()).toString()).toBe(values.map((v) => `${JSON.stringify(v)}\n`).join(""));
  });

  it("appends in order at every length", () => {
    for (let length = 0; length < 7; length++) {
      const items = Array.from({ length }, (_, i) => i);
      expect(trimmed(items.reduce<number[]>((list, item) => appended(list, item), []))).toEqual(items);
    }
  });
});
