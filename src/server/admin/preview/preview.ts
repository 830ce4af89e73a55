import { join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { DEVICE_CLASSES, type DeviceClass } from '../../../config/model.js';
import { faultOf } from '../../../engine/errors.js';
import { encodePath, percentDecode } from '../../../sources/files/site-url.js';
import { ASSETS, COMPILED } from '../../../common/package.js';
import { buildErrorPage } from '../../../render/error-page.js';
import { ERRORS } from '../../../render/error-texts.js';
import { HTML_TYPE, type Content } from '../../../render/page.js';
import { Query, withoutParameters } from '../../../render/query.js';
import { askAsBrowser, type Client } from '../../ask.js';
import { handle, planFor } from '../../handle.js';
import type { Answer } from '../../produce.js';
import { resolveOtherSpelling } from '../../resolve.js';
import { MAX_REDIRECTS } from '../../../config/redirect-loops.js';
import type { Site } from '../../site/site.js';
import { wrapErrors } from '../../http/errors.js';
import { factsHtml, formatHtml, paneHtml, previewHtml, type Facts } from './page.js';
import { sendContent, sendFile } from '../../http/send.js';
import { listCatalogs } from '../catalogs.js';
import { listSiteFormats } from '../../../config/flags.js';
import { FORMAT_NAMES, FORMATS, type FormatName } from '../../../config/formats.js';
import { lookUp } from '../../../catalog/values/language-tags.js';

const FORM_PARAMETERS = ['catalog', 'profile', 'format', 'as', 'lang', 'shown', 'shown-catalog'];
const SITE = 'http://site.invalid';
const FILES = {
  'preview.css': join(ASSETS, 'preview.css'),
  'preview.js': join(COMPILED, 'browser', 'preview.js'),
  'phone.js': join(COMPILED, 'browser', 'phone.js'),
  'card.js': join(COMPILED, 'browser', 'card.js'),
};

export function addPreview(app: FastifyInstance, site: Site): void {
  app.get(
    '/-/preview',
    wrapErrors(async ({ url }, reply) => {
      const config = site.config.current();
      const catalogs = await listCatalogs(site);
      const query = new Query(url);
      const asked = query.text('catalog') ?? (query.has('catalog') ? '' : (catalogs[0] ?? ''));
      // The form keeps the page that is on show, with its search or item, unless another catalog is chosen.
      const shown = (query.text('shown-catalog') ?? '') === asked ? query.text('shown') : undefined;
      const path = await findPath(site, shown ? (percentDecode(shown.split('?')[0] ?? '') ?? asked) : asked);
      const ofPage = withoutParameters(shown ?? url, FORM_PARAMETERS).replace(/^[^?]*\??|&$/g, '');
      const language = query.text('lang');
      const search = [ofPage, language && `lang=${encodeURIComponent(language)}`].filter(Boolean).join('&');
      const renderPane = async (device: DeviceClass): Promise<string> => {
        const facts = await collectFacts(site, path, search, device === 'PHONE' ? undefined : device);
        return paneHtml(device, `../${encodePath(path)}?${search && `${search}&`}profile=${device}`, facts);
      };
      const formats = listSiteFormats(config, site.mount);
      const format = formats.find((name) => name === query.text('format'));
      const choices = {
        catalogs: site.upstream ? undefined : catalogs,
        catalog: path,
        languages: config.languages,
        search: ofPage,
        language,
        formats,
        format,
      };
      const panes = format
        ? formatHtml(format, await collectFacts(site, path, search, undefined, format))
        : (await Promise.all(DEVICE_CLASSES.map(renderPane))).join('');
      return sendContent(reply, toHtmlContent(previewHtml(choices, panes)));
    }),
  );

  // The preview fetches this after a pane follows a link. A request without ?profile= is from the phone's pane.
  app.get<{ Params: { '*': string } }>('/-/preview/facts/*', async ({ url, params }, reply) => {
    const device = new Query(url).choice('profile', DEVICE_CLASSES);
    const facts = await collectFacts(site, params['*'], url.replace(/^[^?]*\??/, ''), device);
    return sendContent(reply, toHtmlContent(factsHtml(facts)));
  });

  for (const [name, file] of Object.entries(FILES))
    app.get(`/-/preview/${name}`, (_request, reply) => sendFile(reply, file, name));
}

/** Throws if the path leads nowhere. */
async function findPath(site: Site, asked: string): Promise<string> {
  if (site.router.match(`/${encodePath(asked)}`, 'PC')) return asked;
  return site.webRoot.resolvePath(asked).catch(async (error: unknown) => {
    if (await resolveOtherSpelling(site, askAsBrowser(encodePath(asked)))) return asked;
    throw error;
  });
}

/** Answers a request as a browser would see it: after the redirects that stay in the site. */
async function followRedirects(
  site: Site,
  start: string,
  client: Partial<Client>,
  format?: FormatName,
): Promise<Answer | undefined> {
  let url = new URL(`${SITE}/${start}`);
  for (let redirects = 0; ; redirects += 1) {
    const ask = askAsBrowser(url.pathname.slice(1), client, url.search.slice(1));
    ask.format = format ?? ask.query.validChoice('as', FORMAT_NAMES);
    // Only the proxy can fetch an origin's file that is passed on as it is.
    const isAtOrigin = site.upstream && !site.router.match(ask.path, ask.client.device)?.route.redirect;
    if (isAtOrigin && !(await planFor(site, ask))) return undefined;
    const answer = await handle(site, ask);
    if (answer.kind !== 'redirect' || redirects === MAX_REDIRECTS) return answer;
    url = new URL(answer.location, url);
    if (url.origin !== SITE) return answer;
  }
}

async function collectFacts(
  site: Site,
  requested: string,
  search: string,
  forced?: DeviceClass,
  format?: FormatName,
): Promise<Facts> {
  const [language] = lookUp(new Query(`?${search}`).texts('lang'), site.config.current().languages);
  const device = forced ?? (format ? 'PC' : 'PHONE');
  const client = { device, forced: { device: forced, language }, languages: language ? [language] : [] };
  const profile = site.profile(device);
  const maxDeckBytes = profile.MaxDeckBytes;
  try {
    // With an origin there is no list of catalogs.
    const answer =
      site.upstream && !requested
        ? undefined
        : await followRedirects(site, `${encodePath(requested)}?${search}`, client, format);
    const { page, plan } = answer?.kind === 'page' ? answer : {};
    const isData = plan?.format && FORMATS[plan.format].isData && !plan.choice.makesFormat;
    const chain = isData ? [] : (plan?.choice.stylesheets ?? []);
    const earlier = await Promise.all(
      chain.slice(0, -1).map(async (name) => (await site.stylesheets.read(name)).stylesheet),
    );
    const engines = [...earlier, page].flatMap((one) => one?.engine ?? []);
    return { content: page, stylesheets: chain, engines, maxDeckBytes };
  } catch (error) {
    const fault = faultOf(error);
    return {
      content: buildErrorPage(fault, { profile, homeUrl: './' }),
      error: `${ERRORS[fault.code].status} ${fault.code}`,
      maxDeckBytes,
    };
  }
}

function toHtmlContent(text: string): Content {
  return { mediaType: HTML_TYPE, charset: 'UTF-8', body: Buffer.from(text) };
}
