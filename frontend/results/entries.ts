/** What the readers of results give. */
import type { Enclosure } from "../../common/enclosure.js";
import type { InputError, Place } from "../../common/errors.js";
import type { Limits } from "../../common/limits.js";
import { showName } from "../../common/names.js";

/** `open` names the ends that are left out. */
export type Range = Enclosure & { readonly open?: "lower" | "upper" | "both" };

export interface PointClaim {
  readonly kind: "point";
  /** The numeral as printed, with a dot and its trailing zeros; or a fraction; or `inf`. */
  readonly value: string;
  /** The significant digits of a tool's number. */
  readonly digits?: number;
  /** With `digits`: the file does not show whether a tool printed it, or a person rounded it. */
  readonly mayBeRounded?: boolean;
  /** What `0.66...` or `0.66?` leaves open. */
  readonly within?: Enclosure;
}

/** `middle` is the value of `value ± error`. */
export type IntervalClaim = Range & { readonly kind: "interval"; readonly middle?: string };

export type Claimed = PointClaim | IntervalClaim | { readonly kind: "truth"; readonly holds: boolean };

export type Values = Readonly<Record<string, string>>;

/** What a log says of the model that it is about. */
export interface Description {
  readonly file?: string;
  /** In lower case, such as `dtmc` or `ma`. */
  readonly type?: string;
  readonly modules?: readonly string[];
  readonly variables?: readonly string[];
  /** Whether there may be more modules and variables than these. */
  readonly namesSome?: boolean;
  readonly states?: number;
}

export type Tool = "PRISM" | "PRISM-games" | "Storm" | "mcsta" | "modes" | "Modest" | "ePMC" | "POPACheck";

/** What a file says about a result besides its property. */
export interface Origin {
  /** Absent for a table. */
  readonly tool?: Tool;
  readonly model?: Description;
  /** The values of the model's constants, and of the property's. */
  readonly constants?: Values;
  readonly propertyConstants?: Values;
  /** The constants whose values may have been rounded for printing. */
  readonly rounded?: readonly string[];
  /** The headings of the cells that were taken for bounds, remarks or the number of the row, and not for constants. */
  readonly otherColumns?: readonly string[];
  /** The state formula of Storm's `for '…' states`. */
  readonly states?: string;
  /** POPACheck's `Query:` line. */
  readonly asked?: string;
  /** In PRISM's dataframe, which calls unnamed properties `Property_1` and so on: how many properties it has. */
  readonly propertyCount?: number;
  /** Whether the run was about fair schedulers only. Absent if the log does not tell. */
  readonly isFair?: boolean;
  /** What a reader of a refutation should know about the claim. */
  readonly caveat?: string;
}

export interface PublishedResult {
  /** Not yet parsed, since the model decides its language. Absent where the model file's own query is meant. */
  readonly query?: string;
  /** The name in front of the query; or, with `nameOnly`, all that was written, which may name a property. */
  readonly name?: string;
  readonly nameOnly?: boolean;
  readonly origin?: Origin;
  readonly place: Place;
  /** The value as the file has it. */
  readonly printed: string;
  readonly claimed: Claimed;
}

/** A result, or why a line that holds one cannot be judged. */
export type Entry = PublishedResult | InputError;

export interface ResultsOptions {
  readonly file: string;
  readonly limits: Limits;
}

/** A name alone stands for its variable, unless the model has a property of that name. */
function queryOf(written: string, claimed: Claimed): Pick<PublishedResult, "query" | "name" | "nameOnly"> {
  const text = written.replace(/[“”„]/g, '"').trim();
  if (/^"(?:[^"\\]|\\.)*"$/.test(text)) return { query: `${text}=?`, name: text.slice(1, -1), nameOnly: true };
  if (!/[=<>]/.test(text))
    return { query: claimed.kind === "truth" ? text : `${showName(text)}=?`, name: text, nameOnly: true };
  const [, name, query = ""] = /^(?:"([^"]*)"\s*:\s*)?(.*?);?$/s.exec(text)!;
  // Storm marks an expectation as `R[exp]`.
  return { query: query.trimEnd().replace(/("[^"]*")|\b([RT])\[exp\]/g, "$1$2"), name };
}

export function published(
  written: string | undefined,
  printed: string,
  claimed: Claimed,
  place: Place,
): PublishedResult {
  return { ...(written !== undefined && queryOf(written, claimed)), place, printed, claimed };
}
