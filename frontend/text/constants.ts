/** The constants of a `.ppda` or `.pps` file. `--const` overrides the file's own values. */
import { InputError } from "../../common/errors.js";
import { cite, whatExists } from "../../common/wording.js";
import type { Source } from "../../model/source.js";
import { Weight } from "../reading/weights.js";
import type { Scanner } from "./scanner.js";

export class Constants {
  private readonly values = new Map<string, Weight>();
  private readonly declared = new Set<string>();
  private readonly unused: Set<string>;

  constructor(private readonly scanner: Scanner) {
    for (const [name, value] of scanner.options.constants) this.values.set(name, Weight.of(value));
    this.unused = new Set(this.values.keys());
  }

  get(name: string): Weight | undefined {
    const value = this.values.size === 0 ? undefined : this.values.get(name);
    if (value) this.unused.delete(name);
    return value;
  }

  declare(name: string, value: Weight | undefined, offset: number): void {
    if (this.declared.has(name)) this.scanner.fail(`the constant ${cite(name)} is declared twice`, offset);
    const chosen = this.get(name) ?? value;
    if (!chosen) this.scanner.fail(`the constant ${cite(name)} has no value; give it one with --const`, offset);
    this.declared.add(name);
    this.values.set(name, chosen);
  }

  /** For advice. */
  all(): NonNullable<Source["constants"]> {
    return new Map([...this.values].map(([name, { value }]) => [name, { value, isWhole: false }]));
  }

  describe(): string {
    return whatExists("constants", this.declared);
  }

  refuseUnused(): void {
    const [name] = this.unused;
    if (name === undefined) return;
    const { file } = this.scanner.options;
    throw new InputError(`--const: the model has no constant ${cite(name)}; ${this.describe()}`, { file });
  }
}
