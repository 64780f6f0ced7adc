/** Tables in JSON. They are read as a tree, since `JSON.parse` would lose the digits printed. */
import type { Node } from "jsonc-parser";
import { InputError, type Place } from "../../common/errors.js";
import { jsonTreeOf } from "../reading/json.js";
import { placesIn } from "../reading/lines.js";
import type { Entry, ResultsOptions } from "./entries.js";
import { type Columns, columnsOf, type Extra, namedRow, resultsOf, type Row, unnamedRow } from "./tables.js";

const SHAPE = 'expected a list of rows such as {"query": "ast", "value": true}';
const LIST_NAMES = ["results", "rows", "data"];

class JsonTable {
  private readonly place: (offset: number) => Place;
  /** What was parsed, and how much longer its start is than the file's. */
  private source = "";
  private shift = 0;

  constructor(
    private readonly text: string,
    private readonly options: ResultsOptions,
  ) {
    this.place = placesIn(options.file, text);
  }

  /** One document, or one to a line. */
  rows(): Row[] {
    const lines = this.text.split("\n").filter((line) => line.trim() !== "");
    if (lines.length < 2 || !lines.every((line) => /^\{.*\}$/.test(line.trim())))
      return this.table(this.parse(this.text));
    // Each comma takes the place of a blank, so that offsets stay right.
    return this.list(this.parse(`[${this.text.trimEnd().replace(/\}(\s)(?=\s*\{)/g, "},")}]`, 1).children!);
  }

  private parse(json: string, shift = 0): Node {
    // Python writes a bare Infinity.
    this.source = json.replace(/"(?:[^"\\\n]|\\.)*"|Infinity/g, (token) => (token === "Infinity" ? '"inf"   ' : token));
    this.shift = shift;
    return jsonTreeOf(this.source, this.options.limits, (offset) => this.at({ offset }));
  }

  private at({ offset }: { readonly offset: number }): Place {
    return this.place(Math.max(0, offset - this.shift));
  }

  private cell(node: Node): string {
    if (node.type === "string") return (node.value as string).trim();
    if (node.type === "array") return `[${node.children!.map((end) => this.cell(end)).join("; ")}]`;
    if (node.type === "object")
      return this.members(node)
        .map(([name, member]) => `${name}=${this.cell(member)}`)
        .join(",");
    return node.type === "null" ? "" : this.source.slice(node.offset, node.offset + node.length);
  }

  private members(object: Node): [string, Node][] {
    return object.children!.map(({ children }) => [children![0]!.value as string, children![1]!]);
  }

  private named(members: readonly (readonly [string, Node])[], place: Place, needsQuery = true): Row | undefined {
    const [names, cells] = [members.map(([name]) => name), members.map(([, node]) => this.cell(node))];
    const columns = columnsOf(names, place, needsQuery);
    return columns && namedRow(cells, columns, place);
  }

  /** What stands beside the list holds for each of its rows. */
  private sharing(rows: readonly Row[], beside: readonly (readonly [string, Node])[]): Row[] {
    const own = beside.find(([name]) => name === "model")?.[1];
    const file = own?.type === "object" ? this.members(own).find(([name]) => name === "file")?.[1] : own;
    const extras = beside.filter(([, node]) => node !== own).map(([name, node]): Extra => [name, this.cell(node)]);
    const filled = extras.filter(([, cell]) => cell !== "");
    return rows.map((row) => ({ model: file && this.cell(file), ...row, extras: [...filled, ...(row.extras ?? [])] }));
  }

  private table(root: Node): Row[] {
    if (root.type === "array") return this.list(root.children!);
    if (root.type !== "object") throw new InputError(SHAPE, this.at(root));
    const members = this.members(root);
    const list = members.find(
      ([name, { type }]) => LIST_NAMES.includes(name.toLowerCase()) && /array|object/.test(type),
    );
    if (list)
      return this.sharing(
        this.table(list[1]),
        members.filter((member) => member !== list),
      );
    const single = this.named(members, this.at(root));
    if (single) return [single];
    return root.children!.map(({ children }) => {
      const [key, node] = children as [Node, Node];
      const place = this.at(key);
      if (node.type !== "object") return { query: this.cell(key), value: this.cell(node) || undefined, place };
      return this.named([["query", key], ...this.members(node)], place) ?? { query: this.cell(key), place };
    });
  }

  private list(nodes: readonly Node[]): Row[] {
    let columns: Columns | undefined;
    return nodes.flatMap((node, index) => {
      const place = this.at(node);
      if (node.type !== "array") {
        const row = node.type === "object" ? this.named(this.members(node), place, false) : undefined;
        if (!row) throw new InputError(SHAPE, place);
        return row;
      }
      const cells = node.children!.map((cell) => this.cell(cell));
      if (index === 0 && (columns = columnsOf(cells, place))) return [];
      if (columns && cells.slice(columns.headings.length).some(Boolean))
        throw new InputError("this row has more cells than the header", place);
      return columns ? namedRow(cells, columns, place) : unnamedRow(cells, place);
    });
  }
}

export function readJson(text: string, options: ResultsOptions): Entry[] {
  return resultsOf(new JsonTable(text, options).rows(), options.limits);
}
