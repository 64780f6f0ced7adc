import type { Certificate } from "../checker/index.js";

const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;
const isCell = (value: unknown): boolean => isScalar(value) || (Array.isArray(value) && isScalar(value[0]));

/** A list that starts with a name and nests no deeper than a rule does. */
const isRow = (value: unknown): boolean => Array.isArray(value) && isScalar(value[0]) && value.every(isCell);

/** Between two rows. Inside a string, these characters can only be its end, which a comma or a bracket follows. */
const [ROW_BREAK, NAME_LIKE_A_BREAK] = ['],["', /\],\["[,\]]/];

function writeItems(list: readonly unknown[], indent: string): string {
  // One call for a whole table is several times quicker than one for each row.
  const table = typeof (list[0] as unknown[])[0] === "string" && list.every(isRow) && JSON.stringify(list);
  if (table && !NAME_LIKE_A_BREAK.test(table)) return table.slice(1, -1).replaceAll(ROW_BREAK, `],\n${indent}["`);
  return list.map((item) => write(item, indent)).join(`,\n${indent}`);
}

/** The items of these lists nest deeper than a rule does, and still take one line each. */
const ONE_TO_A_LINE = new Set(["choices", "claims"]);

function writeMember(key: string, member: unknown, indent: string): string {
  if (!ONE_TO_A_LINE.has(key) || !Array.isArray(member) || isScalar(member[0])) return write(member, indent);
  const lines = member.map((item) => `${indent} ${JSON.stringify(item)}`);
  return `[\n${lines.join(",\n")}\n${indent}]`;
}

function write(value: unknown, indent: string): string {
  if (isScalar(value) || isRow(value)) return JSON.stringify(value);
  const inner = `${indent} `;
  if (Array.isArray(value)) {
    // An equation, a label or a cost: its name, and then its rows.
    if (isScalar(value[0])) return `[${value.map((cell) => write(cell, indent)).join(",")}]`;
    return `[\n${inner}${writeItems(value, inner)}\n${indent}]`;
  }
  const members = Object.entries(value as object).filter(([, member]) => member !== undefined);
  if (members.every(([, member]) => isScalar(member))) return JSON.stringify(value);
  const lines = members.map(([key, member]) => `${inner}${JSON.stringify(key)}: ${writeMember(key, member, inner)}`);
  return `{\n${lines.join(",\n")}\n${indent}}`;
}

/** JSON with one rule, choice, term, row or claim to a line, so that certificates diff well. A packed list is one line. */
export function formatCertificate(certificate: Certificate): string {
  return `${write(certificate, "")}\n`;
}
