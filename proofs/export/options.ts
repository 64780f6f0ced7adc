import type { Certificate } from "../../checker/index.js";
import type { ExportedSource } from "./lean-source.js";

/** A well-formed certificate that is stored inside another, for the answer to a query. */
export interface Part {
  readonly query: string;
  readonly certificate: Certificate;
}

export interface ExportOptions {
  /** Reads a file of the package's proofs/ folder, such as "coq/Meaning.v". */
  readLibrary(path: string): string;
  /** Lean only: evaluate with `native_decide`, which is faster and also trusts Lean's compiler. */
  readonly nativeDecide?: boolean;
  /** Lean only: write a Lake project, with the theorems in the module and the namespace `Exports.<namespace>`. */
  readonly namespace?: string;
  /** Lean only: each is exported too, in a namespace of its own. */
  readonly parts?: readonly Part[];
  /** Lean only: the theorems about the source, which come last. */
  readonly source?: ExportedSource;
}
