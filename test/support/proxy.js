import { config, rulesFor, xsl } from './fixtures.js';
import { demoWith, openFor } from './site.js';
import { begin, send, startOrigin } from './sockets.js';

/** Shows the root's text in a page that says which stylesheet made it. */
export const pageXsl = (label, content = '') =>
  xsl(
    `<xsl:template match="/"><html><body>${label}: <xsl:value-of select="/*/text()"/>${content}</body></html></xsl:template>`,
    '1.0',
  );

export const styled = (href, text = 'hello', more = 'type="text/xsl"') =>
  `<?xml-stylesheet ${more} href="${href}"?><doc>${text}</doc>`;

const RULES = `<DVDs><dvdxsl dtd="dvdcatalog.dtd">dvdlist.xsl</dvdxsl></DVDs>${rulesFor('note')}`;

/** An origin with these routes, and Trifold in front of it. The root `note` has a rule. */
export async function inFront(test, routes, { files, originPath = '', ...options } = {}) {
  const origin = await startOrigin(test, routes);
  const folder = demoWith({ ...config(RULES), 'stylesheets/note.xsl': pageXsl('note'), ...files });
  const site = openFor(test, folder, { upstream: origin.url + originPath, ...options });
  const url = await site.listen();
  return {
    ...site,
    origin,
    url,
    get: (path, request) => send(url, path, request),
    begin: (path, request) => begin(url, path, request),
  };
}
