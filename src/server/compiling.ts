// With --dev, a browser is told that its stylesheet is compiling, and is not left with a blank tab.
import { publicError } from '../engine/errors.js';
import { isOneOff, type Source } from '../sources/source.js';
import type { Ask } from './ask.js';
import { countSeconds } from './site/compile-progress.js';
import type { Site } from './site/site.js';

/** A page that needs no compile is usually made sooner than this. */
const CHECK_INTERVAL_MS = 300;

/** Whether the client shows an error page and obeys its Refresh header. Others wait, as does the response to a form. */
export function showsCompiling({ options }: Site, { client }: Ask, given?: Source): boolean {
  const isBrowser = client.reader === 'browser' && client.device !== 'PHONE';
  return options.dev === true && isBrowser && !(given && isOneOff(given));
}

/** Gives the result of `work`, or throws a "compiling" error if that is late while pages wait for a compile. */
export function unlessCompiling<T>({ stylesheets }: Site, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setInterval(() => {
      const awaited = stylesheets.findAwaited();
      if (!awaited) return;
      clearInterval(timer);
      const cause = `SaxonJS has been compiling this stylesheet for ${countSeconds(awaited)} s. A large one can take a minute. The page will appear by itself.`;
      reject(publicError('compiling', cause, { file: awaited.name }));
    }, CHECK_INTERVAL_MS);
    void work.then(resolve, reject).finally(() => {
      clearInterval(timer);
    });
  });
}
