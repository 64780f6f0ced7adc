import { expect, test } from "vitest";
import { read } from "./support.js";

test.each([["m.csv", "to\\from,a,b\na,3,5\nb,7,4", "from\\to,a,b\na,3,5\nb,7,4", /say --transpose/]])(
  "%s: %j raises a doubt",
  (file, doubtful, clear, doubt) => {
    expect(read(file, doubtful).doubts).toContainEqual(expect.stringMatching(doubt));
    expect(read(file, clear).doubts).toEqual([]);
  },
);
