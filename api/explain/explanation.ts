/** What `--explain` adds to a result. It is advice: no part of it is in the certificate. */

export interface Way {
  /** Of taking just these steps, exactly. Under choices, that is if these actions are picked. */
  readonly probability: string;
  /** Each state, after the action that leads to it. */
  readonly steps: readonly { readonly action?: string; readonly state: string }[];
}

export interface Effect {
  readonly constant: string;
  /** The change that was tried: by 1%, or by 1 for a whole number. */
  readonly from: string;
  readonly to: string;
  /** By what share the value then changes, roughly. */
  readonly change: number;
}

export interface Explanation {
  readonly proved: false;
  /** Where the ways lead. */
  readonly goal?: string;
  /** The likeliest first. */
  readonly ways: readonly Way[];
  /** The strongest first, for the same share of the constant. */
  readonly constants: readonly Effect[];
}
