/** Seeded changes that know nothing of the format, so that they reach what a reader must refuse. */
import fc from "fast-check";
import type { Case } from "./cases.js";

export type Text = { name: string; text: string };

const VALUES = [
  ...[null, true, false, 0, 1, 2, -1, 0.5, 2 ** 31, [], {}, [[]]],
  ...["", "0", "00", "1", "01", "2", "1/2", "1/0", "0/01", "1.", ".5", "1e0", "5E-1", "1e+", "-0", " 1", "1\n", "inf"],
  ...["1e-19000", "1e-20000", "1e999999999999", "some", "ppda", "pps", "<", "=", "value", "return", "mean", "reach"],
];
const KEYS = [
  ...[
    "meta",
    "packed",
    "choices",
    "labels",
    "costs",
    "rules",
    "measure",
    "strategy",
    "least",
    "exact",
    "upper",
    "lower",
  ],
  ...["value", "return", "first", "time", "reach", "cost", "target", "stop", "moments", "heads"],
  ...["average", "horizon", "rate", "jump", "window", "optimum", "everywhere", "ratio", "falling", "at", "length"],
  ...["for", "from", "state", "variable", "__proto__", "other"],
];
const CHARACTERS = [...'{}[],:"\\ \t\n\f01-+.eEu/', "\u0000", "\u007f", "\u00a0", "é", "\ud800"];

/** Each place in a value, as its holder and its key. */
const placesIn = (value) =>
  typeof value === "object" && value !== null
    ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
    : [];

function changeValue(certificate, pick) {
  const places = placesIn(certificate);
  // Members are far fewer than cells, and matter as much.
  const members = places.filter(([holder]) => !Array.isArray(holder));
  const [holder, key] = pick(pick([places, places, members]));
  const all = places.map(([other, place]) => other[place]);
  const alike = all.filter((other) => typeof other === typeof holder[key]);
  const value = structuredClone(pick(pick([VALUES, alike, alike])));
  const isList = Array.isArray(holder);
  const set = (name, to) => Object.defineProperty(holder, name, { value: to, enumerable: true, configurable: true });
  pick([
    () => set(key, value),
    () => set(key, typeof holder[key] === "number" ? holder[key] + pick([1, -1]) : value),
    () => (isList ? holder.splice(key, 1) : Reflect.deleteProperty(holder, key)),
    () => (isList ? holder.push(holder[key]) : set(pick(KEYS), pick([value, holder[key], [], {}]))),
  ])();
  return JSON.stringify(certificate);
}

function changeText(certificate, pick) {
  const text = JSON.stringify({ meta: [-0.5, 1e30, "\\é", true, null], ...certificate });
  const at = pick(Array.from(text, (_, place) => place).slice(0, pick([40, Infinity])));
  return text.slice(0, at) + pick(["", pick(CHARACTERS)]) + text.slice(at + pick([0, 1]));
}

export function mangled(cases: Case[], count: number): Text[] {
  return fc.sample(fc.noBias(fc.array(fc.nat(), { minLength: 12, maxLength: 12 })), count).map((drawn, at) => {
    const { name, certificate } = cases[at % cases.length];
    const pick = (items) => items[drawn.pop() % items.length];
    const change = pick([changeValue, changeValue, changeValue, changeText]);
    return { name: `${name}-${at}`, text: change(JSON.parse(JSON.stringify(certificate)), pick) };
  });
}
