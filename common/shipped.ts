import { fileURLToPath } from "node:url";

/** The path of a file or folder of the package. This module is one level below its root, and so is the bundle. */
export const shippedPath = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
