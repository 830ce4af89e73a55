import { FilesWithAbove } from './above.js';
import { Dependencies } from './dependencies.js';
import { LooseFiles } from './loose-files.js';
import { OriginFiles, type ReadOrigin } from './origin-files.js';
import { SiteFiles, type SiteSetup } from './site-files.js';

export function openSiteFiles(
  setup: SiteSetup,
  dependencies = new Dependencies(),
  readOrigin?: ReadOrigin,
): SiteFiles {
  if (setup.loose) return new LooseFiles(setup, dependencies);
  if (setup.layout.above) return new FilesWithAbove(setup, dependencies);
  return setup.mount.upstream
    ? new OriginFiles(setup, dependencies, readOrigin)
    : new SiteFiles(setup, dependencies);
}
