/**
 * A UMB archive as text, since readers, digests and certificates hold text. Under the heading, each line has the name
 * of one file of the archive, a space, and its bytes in base64.
 */
export const ARCHIVE_HEADING = "UMB archive\n";

export type Member = readonly [name: string, bytes: Buffer];

export const archiveText = (members: readonly Member[]): string =>
  ARCHIVE_HEADING + members.map(([name, bytes]) => `${encodeURI(name)} ${bytes.toString("base64")}\n`).join("");

/** Undefined for any other text. The names stay escaped, which changes none that UMB allows. */
export function membersOf(text: string): Member[] | undefined {
  if (!text.startsWith(ARCHIVE_HEADING) || !text.endsWith("\n")) return undefined;
  const members: Member[] = [];
  for (const line of text.split("\n").slice(1, -1)) {
    const [name, digits = ""] = line.split(" ");
    const bytes = Buffer.from(digits, "base64");
    // Decoding skips what is not base64.
    if (line !== `${name} ${bytes.toString("base64")}`) return undefined;
    members.push([name!, bytes]);
  }
  return members;
}
