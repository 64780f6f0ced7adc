/** The job of `ppcert prove` when constants range over several values. */
import type { Certificate, Quantity } from "../../checker/index.js";
import { InputError, orRefusal } from "../../common/errors.js";
import { Fraction } from "../../common/fraction.js";
import type { Limits } from "../../common/limits.js";
import { showConstants } from "../../common/wording.js";
import { quantityFor } from "../../reductions/horizon/times.js";
import { load } from "../files/load.js";
import { askedOf } from "../jobs/asking.js";
import { type Input, readText } from "../files/index.js";
import { effortOf, optionNumber } from "../jobs/options.js";
import { type ProveOptions, type ProveReport, proveWithProfile } from "./index.js";
import { SharedPasses, withOwnTimes } from "./passes.js";
import { type Constants, type Problem, problemOf, type Report, type Result, type Trusted } from "../jobs/report.js";

export interface SweepOptions extends ProveOptions {
  /** Each is a numeral, `from:to` in steps of 1, or `from:step:to`. */
  readonly constants: NonNullable<ProveOptions["constants"]>;
  /** Receives the values of the swept constants at all points, before any search. */
  readonly onPoints?: (points: readonly Constants[]) => void;
  /** Receives the certificate of each point, with the values of the swept constants. */
  readonly onCertificate?: (certificate: Certificate, point: Constants) => void;
}

export interface SweepResult extends Result {
  /** The values of the swept constants. */
  readonly constants: Constants;
}

export interface SweepReport extends Report<SweepResult> {
  readonly file: string;
  /** The constants that range. The last one changes fastest. */
  readonly swept: readonly string[];
  /** The points at which the model is not valid. */
  readonly problems: readonly Problem[];
}

const MOST_POINTS = 10_000n;
const SHORTEST_TIMEOUT = 0.001;

export const sweptIn = (constants: ProveOptions["constants"] = {}): string[] =>
  Object.keys(constants).filter((name) => String(constants[name]).includes(":"));

type Range = { readonly name: string; readonly from: Fraction; readonly step: Fraction; readonly length: bigint };

function rangeOf(name: string, text: string, limits: Limits): Range {
  const parts = text.split(":").map((part) => optionNumber(`each part of the range of ${name}`, part, limits));
  if (parts.length > 3) throw new InputError(`the range of ${name} must be FROM:TO or FROM:STEP:TO`);
  const [from, step, to] = [parts[0]!, parts.length === 3 ? parts[1]! : Fraction.ONE, parts.at(-1)!];
  if (step.sign === 0) throw new InputError(`the range of ${name} has a step of 0`);
  const steps = to.sub(from).div(step);
  if (steps.sign < 0 || (steps.sign > 0 && steps.num < steps.den)) {
    throw new InputError(`steps of ${step} do not lead from ${from} to ${to}; write ${name}=FROM:STEP:TO`);
  }
  return { name, from, step, length: steps.num / steps.den + 1n };
}

function pointsOf(ranges: readonly Range[]): Constants[] {
  if (ranges.reduce((product, { length }) => product * length, 1n) > MOST_POINTS) {
    throw new InputError(`the sweep has more than ${MOST_POINTS} points; take larger steps, or run it in parts`);
  }
  let points: Constants[] = [{}];
  for (const { name, from, step, length } of ranges) {
    const values = Array.from({ length: Number(length) }, (_, i) => from.add(step.mul(Fraction.of(i))));
    points = points.flatMap((point) => values.map((value) => ({ ...point, [name]: value.toDecimal() ?? `${value}` })));
  }
  return points;
}

/** What one point asks of the horizon rule. It reads the files, and builds no model. */
function timesAsked(input: Input, options: ProveOptions, limits: Limits): Quantity[] {
  const found = orRefusal(() => {
    const loaded = load(input, options);
    const { queries } = askedOf(loaded, options, limits, true, true);
    return queries.flatMap(({ question }) => quantityFor(question, loaded.source.isContinuous) ?? []);
  });
  return found instanceof InputError ? [] : found;
}

/** Proves at every combination of the constants. `timeout` is for the whole sweep. Throws `InputError` as `prove` does. */
export async function sweep(input: Input, options: SweepOptions): Promise<SweepReport> {
  const { limits, deadline } = effortOf(options);
  const swept = sweptIn(options.constants);
  const points = pointsOf(swept.map((name) => rangeOf(name, String(options.constants[name]), limits)));
  // Standard input can be read only once.
  const source = readText(input, limits);
  const props = options.props === "-" ? readText("-", limits) : options.props;
  options.onPoints?.(points);
  const [results, trusted, notes] = [[] as SweepResult[], new Set<Trusted>(), new Set(source.notes)];
  const faults: { readonly at: string; readonly error: InputError }[] = [];
  const refusals = new Map<string, Problem>();
  const optionsAt = (point: Constants): ProveOptions => ({
    ...options,
    props,
    constants: { ...options.constants, ...point },
  });
  const passes = new SharedPasses(() => points.flatMap((point) => timesAsked(source, optionsAt(point), limits)));
  for (const point of points) {
    const at = showConstants(point);
    const own: ProveOptions = {
      ...optionsAt(point),
      timeout: deadline && Math.max((deadline - Date.now()) / 1000, SHORTEST_TIMEOUT),
      onProgress: (activity) => options.onProgress?.(`${at}: ${activity}`),
    };
    const report: ProveReport | InputError = orRefusal(() => proveWithProfile(source, own, passes).report);
    if (report instanceof InputError) {
      faults.push({ at, error: report });
      continue;
    }
    for (const result of report.results) results.push({ constants: point, ...result });
    for (const problem of report.problems ?? []) refusals.set(problem.message, problem);
    report.trusted.forEach((part) => trusted.add(part));
    report.notes.forEach((note) => notes.add(note));
    if (options.onCertificate && report.certificate) options.onCertificate(withOwnTimes(report.certificate), point);
  }
  const first = faults[0]?.error;
  if (faults.length === points.length && faults.every(({ error }) => error.message === first!.message)) throw first;
  const problems = faults.map(({ at, error }) => ({ ...problemOf(error), message: `with ${at}: ${error.message}` }));
  return {
    results,
    trusted: [...trusted],
    notes: [...notes],
    problems: [...refusals.values(), ...problems],
    file: source.file,
    swept,
  };
}
