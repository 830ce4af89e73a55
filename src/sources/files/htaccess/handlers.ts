// Apache never sends the source of a file that has a script handler, so such a file is private.
import { splitArguments, type Directive } from './syntax.js';
import { always, YES, type Test } from './truth.js';

const RUNS_FILES =
  /^(cgi|fcgid|fastcgi|perl)-script$|^proxy:|^(?!.*-source$).*php|^application\/x-httpd-cgi$/;

/** Returns a test for the files that AddHandler, SetHandler, AddType or ForceType makes executable, if there are any. */
export function matchPrograms(directive: Directive): Test | undefined {
  const [handler = '', ...extensions] = splitArguments(directive).map((word) =>
    word.toLowerCase().replace(/^\./, ''),
  );
  if (!RUNS_FILES.test(handler)) return undefined;
  if (!directive.name.startsWith('add')) return always(YES);
  return ({ path }) => {
    const name = path.slice(path.lastIndexOf('/') + 1);
    const [, ...own] = name.toLowerCase().split('.');
    return Number(own.some((extension) => extensions.includes(extension)));
  };
}
