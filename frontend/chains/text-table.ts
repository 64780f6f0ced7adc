/** Gives each distinct text a number, in the order in which they come. */
export class TextTable {
  readonly texts: string[] = [];
  private readonly places = new Map<string, number>();

  constructor(...first: string[]) {
    first.forEach((text) => this.add(text));
  }

  find(text: string): number | undefined {
    return this.places.get(text);
  }

  add(text: string): number {
    let place = this.places.get(text);
    if (place === undefined) this.places.set(text, (place = this.texts.push(text) - 1));
    return place;
  }
}
