/** Properties of seeded random programs. PPCERT_EFFORT multiplies their number. */
import fc from "fast-check";
import { InputError } from "../../../common/errors.js";
import { seeded } from "./chance.js";

export const EFFORT = Number(process.env.PPCERT_EFFORT ?? 1);

/** Runs `check` on what `generate(seed)` gives, until it has not skipped `count` programs. */
export function onGenerated(generate, count, check) {
  const property = fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), fc.context(), async (seed, context) => {
    const { text, atoms, ...more } = generate(seed);
    context.log(text);
    const random = seeded(seed + 1);
    const atom = () => {
      const picked = atoms[Math.floor(random() * atoms.length)];
      context.log(picked);
      return picked;
    };
    await check({ ...more, text, atom, random });
  });
  return fc.assert(property, { numRuns: count * EFFORT });
}

/** Skips a program that is too large, or has a run-time error, or lacks a variable at its end. */
export async function unlessRefused(work) {
  try {
    return await work();
  } catch (error) {
    fc.pre(
      !(
        error instanceof InputError &&
        /--max-states|division by zero|out of range|is negative|would (?:fall|get)|unknown there/.test(error.message)
      ),
    );
    throw error;
  }
}
