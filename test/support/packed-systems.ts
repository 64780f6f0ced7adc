/** Packs a certificate about a polynomial system, as docs/certificates.md describes it. */

/** A vector that repeats a row, or names a variable without an equation, has no column and stays as it is. */
function packVector(variables, vector) {
  const rows = vector.value ?? [];
  const places = variables.map((name) => 1 + rows.findIndex(([own]) => own === name));
  const fits = places.filter(Boolean).length === rows.length && Object.keys(vector).every((part) => part === "value");
  return fits ? { packed: { value: { numbers: rows.map(([, numeral]) => numeral), places } } } : vector;
}

export function packSystem({ model: { equations }, proofs, ...rest }) {
  const variables = equations.map(([name]) => name);
  const weights = [...new Set(equations.flatMap(([, terms]) => terms.map(([weight]) => weight)))];
  const placeOf = (name) => (variables.includes(name) ? variables.indexOf(name) : variables.length);
  const sides = equations.map(([, terms]) =>
    terms.flatMap(([weight, factors]) => [-1 - weights.indexOf(weight), ...factors.map(placeOf)]),
  );
  const pack = (vector) => packVector(variables, vector);
  return {
    ...rest,
    model: { kind: "pps", equations: [], packed: { variables, weights, sides } },
    proofs: proofs.map(({ upper, lower, direction, exact, infinite, ...others }) => ({
      ...others,
      ...(upper && { upper: pack(upper) }),
      ...(lower && { lower: pack(lower) }),
      ...(direction && { direction: pack(direction) }),
      ...(exact && { exact: { stage: pack(exact.stage), rank: pack(exact.rank) } }),
      ...(infinite && { infinite: { raise: infinite.raise.map(pack), direction: pack(infinite.direction) } }),
    })),
  };
}
