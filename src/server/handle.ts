// The one path of every request. The server, the proxy, `sendXml`, `build` and `check` all come through here.
//
//   ask      read-ask.ts classifies the User-Agent as PC, PDA or PHONE, and reads the other headers
//   resolve  finds the source that the address means
//   choose   picks the stylesheet by the document's DTD, its root element or its own instruction
//   decide   says whether the client gets the page, another format or the XML
//   produce  transforms the document into HTML or a WML deck, as the class's profile says, or uses the cache
//   send     send-answer.ts writes the response
import { faultOf } from '../engine/errors.js';
import type { Ask } from './ask.js';
import type { DocumentStart } from './site/chooser.js';
import { showsCompiling, unlessCompiling } from './compiling.js';
import { decide, type Decision } from './decide.js';
import type { Plan } from './plan.js';
import { produce, type Answer } from './produce.js';
import { resolve, resolveOtherSpelling } from './resolve.js';
import type { Site } from './site/site.js';
import { selectLanguage, type Source } from '../sources/source.js';
import { describeSubject } from './subject.js';

/** The proxy and `sendXml` have their document already, and pass it as `given`. */
export function handle(site: Site, ask: Ask, given?: Source): Promise<Answer> {
  const answer = findAnswer(site, ask, given);
  return showsCompiling(site, ask, given) ? unlessCompiling(site, answer) : answer;
}

async function findAnswer(site: Site, ask: Ask, given?: Source): Promise<Answer> {
  try {
    const found = given ?? (await resolve(site, ask));
    if (found.kind === 'redirect') return found;
    const source = selectLanguage(found, ask.client.languages, site.config.current().languages);
    return await produce(site, ask, source, await chooseAndDecide(site, ask, source));
  } catch (error) {
    // No file or route matched, so try the generated sitemap, and then redirects such as /wines.json.
    if (given || faultOf(error).code !== 'not-found') throw error;
    const sitemap = await site.sitemap.page(ask.path.slice(1));
    if (sitemap) return { kind: 'page', page: sitemap, negotiation: { client: { ...ask.client, vary: '' } } };
    const other = await resolveOtherSpelling(site, ask);
    if (!other) throw error;
    return other;
  }
}

/** The proxy passes `known` to learn what a document would get, before it reads more than the prolog. */
export async function chooseAndDecide(
  site: Site,
  ask: Ask,
  source: Source,
  known?: DocumentStart,
): Promise<Decision> {
  const isXml = source.type === 'catalog' || source.type === 'document';
  const start = known ?? (isXml ? await site.chooser.readStart(source) : {});
  const choice = start.prolog
    ? await site.chooser.choose(source, start.prolog, ask.client, ask.overrides?.stylesheet)
    : {};
  return decide(ask, await describeSubject(site, ask, source, start, choice));
}

/** What `handle` would render, for callers that need to know that and want no page. Undefined if it would render nothing. */
export async function planFor(site: Site, ask: Ask, given?: Source): Promise<Plan | undefined> {
  const found = given ?? (await resolve(site, ask));
  if (found.kind === 'redirect') return undefined;
  const source = selectLanguage(found, ask.client.languages, site.config.current().languages);
  const decision = await chooseAndDecide(site, ask, source);
  if (decision.kind === 'refuse') throw decision.error;
  return decision.kind === 'page' ? decision.plan : undefined;
}
