/** The words for a strategy on a model that was made from the user's own. */
import type { Head } from "./heads.js";
import type { Wording } from "./source.js";

export const OWN_NAMES: Wording = {
  columns: ["state", "symbol"],
  head: (...head) => head,
  choice: (_state, _symbol, name) => name,
};

/** Such as `x=1, done=false`. */
export const showHead = (wording: Wording, state: string, symbol: string): string =>
  wording
    .head(state, symbol)
    .map((value, at) => `${wording.columns[at]}=${value}`)
    .join(", ");

/** The head that another stands for, and what that other remembers besides. */
export type Origin = { readonly head: Readonly<Head>; readonly memory: readonly string[] };

/** A choice may depend on the memory, so that gets `columns` of its own. */
export function wordingOver(
  inner: Wording | undefined,
  columns: readonly string[],
  originOf: (state: string, symbol: string) => Origin,
): Wording {
  const own = inner ?? OWN_NAMES;
  return {
    get columns() {
      return [...own.columns, ...columns];
    },
    head(state, symbol) {
      const { head, memory } = originOf(state, symbol);
      return [...own.head(...head), ...memory];
    },
    choice: (state, symbol, name) => own.choice(...originOf(state, symbol).head, name),
  };
}

/** A head that was added, and stands for none of the source's, has no values. */
export const withoutHeads = (inner: Wording, isAdded: (symbol: string) => boolean): Wording => ({
  get columns() {
    return inner.columns;
  },
  head: (state, symbol) => (isAdded(symbol) ? [] : inner.head(state, symbol)),
  choice: (state, symbol, name) => (isAdded(symbol) ? "" : inner.choice(state, symbol, name)),
});
