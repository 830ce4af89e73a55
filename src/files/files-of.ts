import type { Sources } from './dependencies.js';
import { LooseFiles } from './loose-files.js';
import { OriginFiles, type ReadOrigin } from './origin-files.js';
import { SiteFiles, type SiteSetup } from './site-files.js';

export function filesOf(setup: SiteSetup, sources: Sources, readOrigin?: ReadOrigin): SiteFiles {
  if (setup.loose) return new LooseFiles(setup, sources);
  return setup.mount.upstream ? new OriginFiles(setup, sources, readOrigin) : new SiteFiles(setup, sources);
}
