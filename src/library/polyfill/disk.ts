// Replaces ../disk.ts in the browser bundle. A browser has no files, so no stylesheet may run scripts.
import { badArgument } from '../../engine/errors.js';
import type * as Node from '../disk.js';

export const readFileAt: typeof Node.readFileAt = (url) => {
  throw badArgument(`A browser cannot read ${url.href}; give its text`);
};
export const fromDisk: typeof Node.fromDisk = () => () => undefined;
export const startScript: typeof Node.startScript = () => ({});
