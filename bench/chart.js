// A bar chart as SVG, with two bars for each row.
const [WIDTH, LEFT, RIGHT, TOP, ROW, BAR] = [720, 90, 50, 62, 44, 15];
const COLOURS = ["#9aa0a6", "#1a66c2"];

export function pairedBars(title, legend, rows) {
  const scale = (WIDTH - LEFT - RIGHT) / Math.max(...rows.flatMap(({ values }) => values));
  const bars = rows.flatMap(({ name, values }, row) => [
    `<text x="${LEFT - 8}" y="${TOP + row * ROW + BAR + 5}" text-anchor="end">${name}</text>`,
    ...values.map((value, i) => {
      const [y, length] = [TOP + row * ROW + i * (BAR + 2), Math.round(value * scale)];
      const bar = `<rect x="${LEFT}" y="${y}" width="${length}" height="${BAR}" fill="${COLOURS[i]}"/>`;
      return `${bar}<text x="${LEFT + length + 6}" y="${y + 12}">${value.toFixed(1)}</text>`;
    }),
  ]);
  const keys = legend.map((name, i) => {
    const x = LEFT + 170 * i;
    return `<rect x="${x}" y="34" width="12" height="12" fill="${COLOURS[i]}"/><text x="${x + 18}" y="45">${name}</text>`;
  });
  const height = TOP + rows.length * ROW;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${height}" fill="white"/><text x="${LEFT}" y="22" font-weight="bold">${title}</text>`,
    ...keys,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
