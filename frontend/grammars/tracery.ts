/** Tracery's grammars: `{"origin": ["#[hero:#name#]story.capitalize#!"]}`. */
import type { Node } from "jsonc-parser";
import { pastLimit } from "../../common/limits.js";
import { cite, listNames } from "../../common/wording.js";
import { refuseOptions } from "../reading/options.js";
import type { Source } from "../../model/source.js";
import { Weight } from "../reading/weights.js";
import { Grammar } from "./grammar.js";
import type { JsonRules } from "./json-rules.js";
import { ambiguity, type GrammarSymbol } from "./production.js";

const START = "origin";

interface Section {
  readonly kind: "text" | "tag" | "action";
  readonly text: string;
}

/** Plain text, `#tags#` and `[actions]`, the last two without their marks. A backslash hides the next character. */
function sectionsOf(rule: string, fail: (message: string) => never): Section[] {
  const sections: Section[] = [];
  let [start, depth, inTag] = [0, 0, false];
  const cut = (kind: Section["kind"], end: number): void => {
    if (end > start) sections.push({ kind, text: rule.slice(start, end) });
    start = end + 1;
  };
  for (const { 0: mark, index } of rule.matchAll(/\\[^]|[#[\]]/g)) {
    if (mark === "[" && depth++ === 0 && !inTag) cut("text", index);
    else if (mark === "]" && --depth === 0 && !inTag) cut("action", index);
    else if (mark === "#" && depth === 0) {
      cut(inTag ? "tag" : "text", index);
      inTag = !inTag;
    }
    if (depth < 0) fail('this "]" closes nothing; as text it is written \\\\]');
  }
  if (depth > 0) fail('a "[" is not closed; as text it is written \\\\[');
  if (inTag) fail('a "#" has no partner; as text it is written \\\\#');
  cut("text", rule.length);
  return sections;
}

class TraceryReader {
  readonly grammar: Grammar;
  /** The names under which actions store text. */
  private readonly stored = new Set<string>();
  private hasActions = false;

  constructor(private readonly rules: JsonRules) {
    const grammar = (this.grammar = new Grammar(rules.options, { marksTerminals: true }));
    for (const { left, line } of rules.all) grammar.declare(left, line);
    const productions = rules.all.flatMap(({ left, alternatives }) =>
      alternatives.map((node) => {
        if (node.type !== "string")
          rules.fail('this JSON is not a grammar: expected an alternative such as "a #b#"', node);
        return { left, right: this.symbolsOf(node.value as string, node, 0), line: rules.locate(node) };
      }),
    );
    this.refuseBareNames();
    for (const { left, right, line } of productions) {
      // Stored text was expanded when it was stored.
      const expanded = right.filter((symbol) => typeof symbol !== "string" || !this.stored.has(symbol));
      grammar.add({ left, right: expanded, line, weight: Weight.ONE });
    }
    if (!this.hasActions) return;
    grammar.countsTerminals = false;
    const names = this.stored.size > 0 ? `, such as those that set ${listNames([...this.stored])},` : "";
    grammar.remarks.notes.push(
      `actions${names} make text that is shown any number of times, so terminals are not counted`,
    );
  }

  /** JSON without a single tag may be another tool's grammar, which names its nonterminals in another way. */
  private refuseBareNames(): void {
    const nodes = this.rules.all.flatMap(({ alternatives }) => alternatives);
    if (nodes.some(({ value }) => /#[^]+#/.test(value as string))) return;
    for (const node of nodes) {
      const name = (node.value as string).match(/\\?[\p{L}\d_-]+/gu)?.find((word) => this.grammar.has(word));
      if (name === undefined) continue;
      const remedy = `write #${name}# for the nonterminal, or \\\\${name} for text`;
      throw ambiguity(cite(name), "text or a nonterminal", remedy, this.rules.locate(node));
    }
  }

  private symbolsOf(rule: string, node: Node, depth: number): GrammarSymbol[] {
    const { limits } = this.rules.options;
    if (depth > limits.nesting)
      throw pastLimit(limits, "nesting", "nested too deeply", this.rules.locate(node).place());
    return this.sections(rule, node).flatMap(({ kind, text }) => {
      if (kind === "text") return { terminal: text.replace(/\\([^])/g, "$1") };
      return kind === "tag" ? this.tag(text, node, depth) : this.action(text, node, depth);
    });
  }

  private sections(rule: string, node: Node): Section[] {
    return sectionsOf(rule, (message) => this.rules.fail(message, node));
  }

  /** Its actions run first. Modifiers change only the text. */
  private tag(tag: string, node: Node, depth: number): GrammarSymbol[] {
    const sections = this.sections(tag, node);
    const names = sections.filter(({ kind }) => kind === "text").map(({ text }) => text.split(".")[0]!);
    if (names.length > 1) this.rules.fail(`the tag ${cite(tag)} names more than one symbol`, node);
    const actions = sections.filter(({ kind }) => kind === "action");
    return [...actions.flatMap(({ text }) => this.action(text, node, depth)), ...names];
  }

  /**
   * `name:a,b` expands each text once and stores them, and an action without a colon is just expanded. Tracery cuts at
   * every colon and comma, whatever stands around it, and drops what follows a second colon.
   */
  private action(action: string, node: Node, depth: number): GrammarSymbol[] {
    const { grammar, rules } = this;
    this.hasActions = true;
    if (/\\[^]+\\/.test(action))
      rules.fail("Tracery keeps only the last backslash of an action; move the text to a rule", node);
    const [name, text, ...dropped] = action.split(":") as [string, ...string[]];
    if (text === undefined) return this.symbolsOf(action, node, depth + 1);
    if (/[#[]/.test(name)) rules.fail(`Tracery takes ${cite(name)} for the name that this action sets`, node);
    if (grammar.has(name))
      rules.fail(`this action replaces the rules of ${cite(name)}, so the grammar is not context-free`, node);
    if (dropped.some((part) => part.includes("#")))
      grammar.remarks.doubts.push(`the tags after the second colon of ${cite(action)} are dropped, as in Tracery`);
    this.stored.add(name);
    return text.split(",").flatMap((part) => this.symbolsOf(part, node, depth + 1));
  }
}

export function readTracery(rules: JsonRules): Source {
  refuseOptions(rules.options, "a grammar without options or repetitions", ["repeat"]);
  const { grammar } = new TraceryReader(rules);
  return grammar.source("uniform", grammar.usualStart(START));
}
