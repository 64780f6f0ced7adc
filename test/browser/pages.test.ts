/** Opens the pages in the `chromium` on PATH. PPCERT_SCREENSHOTS names a folder to keep pictures of them in. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { gatePage } from "../../cli/reports/html/gate.js";
import { junitOf } from "../../cli/reports/junit.js";
import { HOSTILE_GATE } from "../reports/hostile.js";
import { JOBS, project, TREE } from "../support/project.js";

let browser: Browser;

beforeAll(async () => {
  const candidates = process.env.PATH!.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = candidates.find(existsSync);
  if (!executablePath) throw new Error("chromium is not on PATH; on Debian, install the package chromium");
  // No name resolves, so nothing leaves the machine.
  const args = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"];
  browser = await chromium.launch({ executablePath, args });
}, 120_000);
afterAll(() => browser?.close());

/** Runs in the page. */
function layoutFaults(): string[] {
  const width = document.documentElement.clientWidth;
  const faults = document.documentElement.scrollWidth > width ? ["the page scrolls sideways"] : [];
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.closest(".card")!.getBoundingClientRect();
    const labels = [...svg.querySelectorAll(":scope > text")].map(
      (text) => [text.textContent, text.getBoundingClientRect()] as const,
    );
    labels.forEach(([text, box], i) => {
      if (box.left < frame.left || box.right > frame.right) faults.push(`${text} is outside its card`);
      const overlaps = (other: DOMRect) =>
        other.left < box.right && box.left < other.right && other.top < box.bottom && box.top < other.bottom;
      if (labels.slice(0, i).some(([, other]) => overlaps(other))) faults.push(`${text} overlaps another label`);
    });
  }
  return faults;
}

/** Runs in the page. The contrast of the body's text as WCAG defines it, and whether the page is dark. */
function colours(): { contrast: number; dark: boolean } {
  const luminance = (colour: string) => {
    const [r, g, b] = colour.match(/\d+/g)!.map((channel) => ((Number(channel) / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r! + 0.7152 * g! + 0.0722 * b! + 0.05;
  };
  const { color, backgroundColor } = getComputedStyle(document.body);
  const [ink, paper] = [luminance(color), luminance(backgroundColor)];
  return { contrast: Math.max(ink / paper, paper / ink), dark: paper < ink };
}

/** Holds the page to what every page must do, in both colour schemes and at two widths. */
async function open(name: string, file: string): Promise<Page> {
  const page = await browser.newPage({ offline: true });
  onTestFinished(() => page.close());
  const events: string[] = [];
  page.on("request", (request) => events.push(request.url())).on("console", (message) => events.push(message.text()));
  await page.goto(pathToFileURL(file).href);
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    const { contrast, dark } = await page.evaluate(colours);
    expect([contrast > 7, dark]).toEqual([true, colorScheme === "dark"]);
    for (const width of [360, 1100]) {
      await page.setViewportSize({ width, height: 700 });
      expect(await page.evaluate(layoutFaults), `at ${width} pixels`).toEqual([]);
      const folder = process.env.PPCERT_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${name}-${colorScheme}-${width}.png`), fullPage: true });
    }
  }
  expect(events).toEqual([pathToFileURL(file).href]);
  expect(await page.locator("section").last().innerText()).toMatch(/What was trusted[^]*The checker/);
  return page;
}

function pageOf(name: string, files: Record<string, string | object>, command: string): Promise<Page> {
  const { ppcert, path } = project(files);
  ppcert([...command.split(" "), "--html", "page.html"]);
  return open(name, path("page.html"));
}

const boxesOf = (shapes: Locator) =>
  shapes.evaluateAll((all) => all.map((shape) => shape.getBoundingClientRect().toJSON() as DOMRect));

test("the outcomes are bars as long as their probabilities", async () => {
  const model = "start s Z\ns Z -> won [1/2] | lost [1/8] | s Loop [3/8]\ns Loop -> s Loop [1]\n";
  const page = await pageOf("prove", { "game.ppda": model }, "prove game.ppda");
  const widthOf = async (name: string) =>
    (await boxesOf(page.locator(".bar", { hasText: name }).locator(".value")))[0]!.width;
  expect((await widthOf("lost")) / (await widthOf("won"))).toBeCloseTo(1 / 4);
  expect((await widthOf("never terminates")) / (await widthOf("won"))).toBeCloseTo(3 / 4);
});

test("an audit draws a miss to scale, and says on which side the value lies", async () => {
  const values = ["0.618", "0.5", "0.618033988749894848205", "0.618033988749894848215"];
  const results = `${values.map((value) => `P=? [F terminated],${value}\n`).join("")}T=? [F terminated],12\nast,false\n`;
  const page = await pageOf("audit", { "tree.pcfg": TREE, "paper.csv": results }, "audit tree.pcfg paper.csv");
  const verdicts = ["confirmed", "refuted", "confirmed", "refuted", "refuted", "confirmed"];
  expect(await page.locator(".row > .badge").allInnerTexts()).toEqual(verdicts);
  expect(await page.locator(".row div .badge").allInnerTexts()).toEqual(["gross", "last digits", "gross"]);
  const [claimed, proved] = [await boxesOf(page.locator(".claim")), await boxesOf(page.locator(".value"))];
  const sides = proved.map(({ left, right }, i) => {
    if (left > claimed[i]!.right) return "above";
    return right < claimed[i]!.left ? "below" : "inside";
  });
  // A miss in the twentieth digit is too small to see.
  expect(sides).toEqual(["inside", "above", "inside", "inside", "above"]);
  const captions = await page.locator("figcaption").allInnerTexts();
  expect(captions.map((caption) => /is (\w+) by/.exec(caption)![1])).toEqual(["above", "below"]);
});

test("a sweep's points lie on the closed form, and infinite values are marked", async () => {
  const page = await pageOf("sweep", { "jobs.ppda": JOBS }, "prove jobs.ppda --const p=0.3:0.1:0.8");
  const [termination, steps] = await page.locator("figure").all();
  const dots = await boxesOf(termination!.locator("circle"));
  const drops = dots.map(({ top }) => (top - dots[0]!.top) / (dots.at(-1)!.top - dots[0]!.top));
  const expected = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8].map((p) => (1 - Math.min(1, (1 - p) / p)) / (1 - 0.2 / 0.8));
  expect(drops).toEqual(expected.map((drop) => expect.closeTo(drop)));
  expect([await steps!.locator("circle").count(), await steps!.getByText("∞").count()]).toEqual([2, 4]);
  expect(await page.locator("tr").count()).toBe(7);
});

test("a sweep of two constants has a series for each value of the shorter one", async () => {
  const system = "const a = 0\nconst b = 0\nx = 1 + b / 1000000 + a * x^2 / 1000\n";
  const page = await pageOf(
    "series",
    { "x.pps": system },
    "prove x.pps --const b=1:3,a=0:0.0001:0.0009 --epsilon 1e-12",
  );
  expect(await page.locator(".legend span").allInnerTexts()).toEqual(["b=1", "b=2", "b=3"]);
  expect(await page.locator("circle").count()).toBe(30);
});

test("a gate shows its failures first", async () => {
  const models = [
    { file: "jobs.ppda", require: ["past", "T<=6 [F terminated]"], certificate: "jobs.cert.json" },
    { file: "tree.pcfg", require: ["P>=0.9 [F terminated]"] },
  ];
  const page = await pageOf("gate", { "jobs.ppda": JOBS, "tree.pcfg": TREE, "ppcert.json": { models } }, "gate");
  expect(await page.locator(".banner").innerText()).toContain("The gate failed: 2 of 3");
  expect(await page.locator(".badge").allInnerTexts()).toEqual(["refuted", "proved", "proved"]);
});

test("users' text stays text, in a page and in JUnit", async () => {
  const { path } = project({ "page.html": gatePage(HOSTILE_GATE, HOSTILE_GATE.notes[0]!) });
  const page = await open("hostile", path("page.html"));
  const start = "</title><img src=x>&amp;]]>\"'";
  expect(await page.locator("img").count()).toBe(0);
  expect(await page.title()).toContain(start);
  const parsed = await page.evaluate(
    (xml) => {
      const root = new DOMParser().parseFromString(xml, "text/xml");
      return [root.querySelector("parsererror")?.textContent, root.querySelector("testcase")?.getAttribute("name")];
    },
    junitOf(HOSTILE_GATE, "ppcert.json"),
  );
  expect(parsed).toEqual([undefined, expect.stringContaining(start)]);
});
