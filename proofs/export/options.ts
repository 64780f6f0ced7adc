import type { Certificate } from "../../checker/index.js";
import type { ExportedSource } from "./lean-source.js";
import type { Wording } from "../../model/source.js";

/** What the source says of a certificate's model, which is known to be the source's. */
export interface Naming {
  readonly wording?: Wording;
  /** The names that claims should get. `proof` and `claim` count from 0, and `query` is the property's. */
  readonly theorems: readonly { name: string; query: string; proof: number; claim: number }[];
}

/** A well-formed certificate that is stored inside another, for the answer to a query. */
export interface Part {
  readonly query: string;
  readonly certificate: Certificate;
  readonly naming?: Naming;
}

export interface ExportOptions {
  /** Reads a file of the package's proofs/ folder, such as "coq/Meaning.v". */
  readLibrary(path: string): string;
  /** Lean only: evaluate with `native_decide`, which is faster and also trusts Lean's compiler. */
  readonly nativeDecide?: boolean;
  /** Lean only: write a Lake project, with the theorems in the module and the namespace `Exports.<namespace>`. */
  readonly namespace?: string;
  /** Lean and Coq: each is exported too, in a namespace or a module of its own. */
  readonly parts?: readonly Part[];
  /** Lean only: the theorems about the source, which come last. */
  readonly source?: ExportedSource;
  /** Coq only. */
  readonly naming?: Naming;
}
