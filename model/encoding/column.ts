/** A column: a numeral, or none, for each head or choice, with each distinct numeral written once. */
import type { Column } from "../../checker/index.js";

/** The numerals are listed in the order of their first use, so equal columns are written alike. */
export function columnOf(length: number, numeralOf: (item: number) => string | undefined): Column {
  const placeOf = new Map<string, number>();
  const places = new Array<number>(length).fill(0);
  for (let item = 0; item < length; item++) {
    const numeral = numeralOf(item);
    if (numeral === undefined) continue;
    let place = placeOf.get(numeral);
    if (place === undefined) placeOf.set(numeral, (place = placeOf.size + 1));
    places[item] = place;
  }
  return { numbers: [...placeOf.keys()], places };
}

export function numeralAt({ numbers, places }: Column, item: number): string | undefined {
  const place = places[item]!;
  return place === 0 ? undefined : numbers[place - 1];
}
