/** For a reduction that asks for the same model several times. */
import { cached } from "../common/maps.js";
import type { BuildRequest, Built, Source } from "./source.js";

/** Some members of a source are made on first use, so it is extended and not copied. */
export const withBuild = (source: Source, build: Source["build"]): Source =>
  Object.create(source, { build: { value: build } }) as Source;

export function keepingBuilds(source: Source): Source {
  const kept = new Map<string, Built>();
  return withBuild(source, (request: BuildRequest) =>
    cached(kept, JSON.stringify(request), () => source.build(request)),
  );
}
