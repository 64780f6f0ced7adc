/** Symbols that ppcert adds to a grammar. Each stands for a part of a rule, and takes no step. */

export class Helpers {
  /** No name of the user's starts with it. */
  private readonly prefix: string;

  constructor(names: Iterable<string>) {
    let primes = -1;
    for (const name of names) primes = Math.max(primes, /^#part('*)/.exec(name)?.[1]!.length ?? -1);
    this.prefix = `#part${"'".repeat(primes + 1)}`;
  }

  name(number: number): string {
    return this.prefix + number;
  }

  readonly has = (symbol: string): boolean => symbol.startsWith(this.prefix);
}
