/** The values of the variables in each state, as a file writes them. */
import { Numbering } from "../../common/numbering.js";

export class Valuations {
  readonly names: string[] = [];
  /** For each variable and state, a place in `values`. The first place stands for none. */
  private readonly columns: Int32Array[] = [];
  private readonly values = new Numbering("\n");

  constructor(private readonly size: number) {}

  /** Gives the variable's position. */
  declare(name: string): number {
    this.names.push(name);
    return this.columns.push(new Int32Array(this.size)) - 1;
  }

  set(state: number, position: number, value: string): void {
    this.columns[position]![state] = this.values.numberOf(value);
  }

  get(state: number, position: number): string | undefined {
    const place = this.columns[position]![state];
    return place ? this.values.names[place] : undefined;
  }
}
