/** The terms in which jobs ask for proofs. */
import type { Limits } from "../../common/limits.js";
import type { SharedPasses } from "../prove/passes.js";
import type { TiedProof } from "../../verify/bounds.js";
import type { Inquiry } from "../../verify/inquiry.js";

export type { Answer, Status as Verdict } from "../../verify/verdict.js";

/** `auto` is compact for a large finite model, and plain for every other. */
export type Encoding = "auto" | "plain" | "compact";

export interface Effort {
  /** The relative width asked for, as a numeral. */
  readonly epsilon: string;
  /** When to stop with the best bounds so far, on the clock of `Date.now()`. */
  readonly deadline?: number;
  readonly method: "newton" | "eigenvector";
  /** Multiplies the work that is spent on a question that stays undecided. */
  readonly effort: number;
  readonly limits: Limits;
  readonly encoding?: Encoding;
  /** Whether strategies will be written out. */
  readonly withStrategy?: boolean;
  /** In a sweep: what its points share. */
  readonly passes?: SharedPasses;
  /** Whether better proofs could not decide the inquiry, so that its search may stop. */
  readonly isFutile?: (inquiry: Inquiry, proofs: readonly TiedProof[]) => boolean;
  /** Called often during long work. */
  readonly onProgress?: (activity: string) => void;
}
