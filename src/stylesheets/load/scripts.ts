import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Extension } from '../../config/model.js';
import { TrifoldError } from '../../engine/errors.js';
import { readStamp } from '../../sources/files/dependencies.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { scriptError } from '../../library/inline-scripts.js';
import type { Exports, ScriptHost } from '../../engine/xslt/library/scripts.js';

/** Loads the configured JavaScript extension modules, by namespace. An edited module is loaded again. */
export async function loadModules(extensions: Extension[], files: SiteFiles): Promise<ScriptHost['modules']> {
  const loaded = new Map<string, Exports>();
  for (const { namespace, module } of extensions) {
    const file = `stylesheets/${module}`;
    const path = files.locate(file);
    if (path === undefined)
      throw new TrifoldError({
        code: 'bad-stylesheet',
        file,
        cause: 'The extension module is missing or outside the site',
      });
    // Node caches a CommonJS module by its path, so the query string below is not enough to reload it.
    Reflect.deleteProperty(createRequire(path).cache, path);
    const version = encodeURIComponent(readStamp(path));
    const exports = (await import(`${pathToFileURL(path).href}?${version}`).catch((error: unknown) => {
      throw scriptError(error, 'bad-stylesheet', file, path);
    })) as Exports;
    loaded.set(namespace, {
      ...loaded.get(namespace),
      ...(exports.default as Exports | undefined),
      ...exports,
    });
  }
  return loaded;
}
