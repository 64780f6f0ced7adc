/** Numbers as they stand in cells: `0.5`, `0,5`, `50%`, `1/2`, `1,200`. */
import { InputError, type Place } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { cite } from "../../common/wording.js";
import { Weight } from "../reading/weights.js";

const NUMBER =
  /^[-+−]?(?:\d+\s?\/\s?\d+|(?:\d{1,3}(?:[.,'’\s]\d{3})+(?:[.,]\d*)?|\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?)\s?%?$/;
const MISSING = /^(?:na|nan|n\/a|null|none|<na>)$/i;
const PERCENT = Fraction.of(1, 100);

/** A dash is how accountants write nothing, and a point how R prints it in a sparse matrix. */
export const isBlank = (cell: string): boolean => /^[-–—.]?$/.test(cell);
export const isMissing = (cell: string): boolean => MISSING.test(cell);
export const isNumber = (cell: string): boolean =>
  NUMBER.test(cell) && !/^\d{1,3}([.,])(?:\d{3}\1)+\d{0,2}$/.test(cell);
export const isWhole = (cell: string): boolean => /^\d+$/.test(cell);
export const isValue = (cell: string): boolean => isBlank(cell) || isMissing(cell) || isNumber(cell);

type Mark = "." | ",";

/** The decimal mark that a number shows its file to have. `1,234` shows none. */
function markShownBy(cell: string): Mark | undefined {
  const [last, ...earlier] = (cell.match(/[.,]/g) ?? []).reverse() as Mark[];
  if (last === undefined || /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell)) return undefined;
  return earlier.includes(last) ? (last === "." ? "," : ".") : last;
}

export class CellNumbers {
  private readonly mark: Mark | undefined;
  /** Whether some cell is a whole number that no probability can be. */
  private readonly hasCounts: boolean;

  /** Takes all cells with numbers, since they share one decimal mark. */
  constructor(
    cells: ReadonlySet<string>,
    private readonly delimiter: string,
    private readonly limits: Limits,
    private readonly areCounts = false,
  ) {
    const numbers = [...cells].filter(isNumber);
    this.mark = markShownBy(numbers.find(markShownBy) ?? "");
    this.hasCounts = numbers.some((cell) => isWhole(cell) && Number(cell) > 1);
  }

  /** Where no cell shows the decimal mark: whether this one's is a point. Where commas part cells, a point is one. */
  private hasDecimalPoint(cell: string, fail: (why: string) => never): boolean {
    const isUnsure = cell.includes(",")
      ? !this.areCounts
      : cell.includes(".") && this.delimiter !== "," && (this.delimiter === ";" ? !this.areCounts : this.hasCounts);
    if (isUnsure)
      fail("may have decimals or thousands; write it without a separator of thousands, or with a fourth decimal");
    return this.delimiter !== ";" || !cell.includes(".");
  }

  read(cell: string, where: () => Place): Weight {
    const fail = (why: string): never => {
      throw new InputError(`${cite(cell)} ${why}`, where());
    };
    if (!isNumber(cell)) fail("is not a number");
    const shown = markShownBy(cell);
    if (shown && shown !== this.mark)
      fail(`does not fit the other numbers, which have "${this.mark}" before their decimals`);
    const hasPoint = this.mark ? this.mark === "." : this.hasDecimalPoint(cell, fail);
    const digits = cell.replace(hasPoint ? /[,'’\s%]/g : /[.'’\s%]/g, "");
    const weight = Weight.read(digits.replace(",", ".").replace("−", "-"), this.limits, where);
    return cell.endsWith("%") ? Weight.of(weight.value.mul(PERCENT)) : weight;
  }
}

/** Good enough to tell one layout from another. It decides no weight. */
export const roughValue = (cell: string): number =>
  (Number.parseFloat(cell.replace(",", ".")) || 0) /
  (Number(/\/\s?(\d+)$/.exec(cell)?.[1]) || (cell.endsWith("%") ? 100 : 1));

export const isNear = (value: number, wanted: number): boolean => Math.abs(value - wanted) <= wanted * 0.010_001;
