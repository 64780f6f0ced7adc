/** Round trips: another program writes a random model, and ppcert must give that model's own values, or refuse. */
import { spawnSync } from "node:child_process";
import { InputError, prove } from "../../api/index.js";

export const SEED = Number(process.env.PPCERT_SEED ?? 1);
/** How many models of each kind a writer gets. */
export const MODELS = Number(process.env.PPCERT_WRITER_MODELS ?? 20);

/** A missing program fails the test, so that the suite cannot pass by running nothing. */
export function run(
  command: string,
  args: string[],
  options: { cwd?: string; input?: string; env?: NodeJS.ProcessEnv } = {},
) {
  const { error, status, stdout, stderr } = spawnSync(command, args, {
    ...options,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error || status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr + stdout.slice(-2000)}`);
  return stdout;
}

/** Runs a script that reads JSON from its input and prints JSON. */
export const python = (script: string, input: unknown, cwd?: string) =>
  JSON.parse(run(process.env.PPCERT_PYTHON ?? "python3", [script], { cwd, input: JSON.stringify(input) }));

export const answerIn = async (model, query: string, options = {}) =>
  (await prove(model, { ...options, queries: [query] })).results[0];

/** Counts the answers of each form of output. */
export class Tally {
  readonly wrong: string[] = [];
  private readonly forms = new Map<string, { right: number; refused: number; wrong: number }>();

  /** `answer` gives ppcert's result for a query whose true value is `value`. `about` describes the case. */
  async judge(form: string, about: string, value: number, answer: () => Promise<{ lower: string; upper: string }>) {
    if (!this.forms.has(form)) this.forms.set(form, { right: 0, refused: 0, wrong: 0 });
    const counts = this.forms.get(form)!;
    try {
      const { lower, upper } = await answer();
      const isRight = [lower, upper].every((bound) => isClose(numberOf(bound), value));
      counts[isRight ? "right" : "wrong"]++;
      if (!isRight) this.wrong.push(`${form}: [${lower}, ${upper}] for ${value}: ${about}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      counts.refused++;
      if (process.env.PPCERT_SHOW_REFUSALS) console.log(`${form}: ${error.message}: ${about}`);
    }
  }

  /** Prints the counts. Gives the forms of which more was refused than answered, since refusing all is never wrong. */
  report() {
    const lines = [...this.forms].map(
      ([form, n]) => `${form}: ${n.right} right, ${n.refused} refused, ${n.wrong} wrong`,
    );
    console.log(lines.join("\n"));
    return [...this.forms].filter(([, { right, refused }]) => refused > right).map(([form]) => form);
  }
}

const isClose = (found: number, value: number) =>
  found === value || (Math.abs(found - value) <= 1e-5 * (value + 1e-4) && value < Infinity);

export function numberOf(numeral: string) {
  const [top, bottom = "1"] = numeral.split("/");
  return /^inf/i.test(numeral) ? Infinity : Number(top) / Number(bottom);
}
