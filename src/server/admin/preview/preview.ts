import { join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import { DEVICE_CLASSES, type DeviceClass } from '../../../config/model.js';
import { faultOf } from '../../../engine/errors.js';
import { encodePath } from '../../../sources/files/site-url.js';
import { ASSETS, COMPILED } from '../../../common/package.js';
import { buildErrorPage } from '../../../render/error-page.js';
import { ERRORS } from '../../../render/error-texts.js';
import { HTML_TYPE, type Content } from '../../../render/page.js';
import { Query, withoutParameters } from '../../../render/query.js';
import { askAsBrowser } from '../../ask.js';
import { planFor } from '../../handle.js';
import type { Site } from '../../site/site.js';
import { wrapErrors } from '../../http/errors.js';
import { factsHtml, formatHtml, paneHtml, previewHtml, type Facts } from './page.js';
import { sendContent, sendFile } from '../../http/send.js';
import { listCatalogs } from '../catalogs.js';
import { listSiteFormats } from '../../../config/flags.js';
import { FORMATS, type FormatName } from '../../../config/formats.js';
import { lookUp } from '../../../catalog/values/language-tags.js';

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
      const path = site.router.match(`/${encodePath(asked)}`, 'PC')
        ? asked
        : await site.webRoot.resolvePath(asked);
      const formParameters = ['catalog', 'profile', 'format', ...(query.text('lang') ? [] : ['lang'])];
      const search = withoutParameters(url, formParameters).replace(/^[^?]*\??|&$/g, '');
      const pageQuery = new Query(`?${search}`);
      const renderPane = async (device: DeviceClass): Promise<string> => {
        const facts = await collectFacts(site, path, pageQuery, device === 'PHONE' ? undefined : device);
        return paneHtml(device, `../${encodePath(path)}?${search && `${search}&`}profile=${device}`, facts);
      };
      const formats = listSiteFormats(config, site.mount);
      const format = formats.find((name) => name === query.text('format'));
      const choices = {
        catalogs: site.upstream ? undefined : catalogs,
        catalog: path,
        languages: config.languages,
        language: query.text('lang'),
        formats,
        format,
      };
      const panes = format
        ? formatHtml(format, await collectFacts(site, path, pageQuery, undefined, format))
        : (await Promise.all(DEVICE_CLASSES.map(renderPane))).join('');
      return sendContent(reply, toHtmlContent(previewHtml(choices, panes)));
    }),
  );

  // The preview fetches this after a pane follows a link. A request without ?profile= is from the phone's pane.
  app.get<{ Params: { '*': string } }>('/-/preview/facts/*', async ({ url, params }, reply) => {
    const query = new Query(url);
    const facts = await collectFacts(site, params['*'], query, query.choice('profile', DEVICE_CLASSES));
    return sendContent(reply, toHtmlContent(factsHtml(facts)));
  });

  for (const [name, file] of Object.entries(FILES))
    app.get(`/-/preview/${name}`, (_request, reply) => sendFile(reply, file, name));
}

async function collectFacts(
  site: Site,
  requested: string,
  query: Query,
  forced?: DeviceClass,
  format?: FormatName,
): Promise<Facts> {
  const [language] = lookUp(query.texts('lang'), site.config.current().languages);
  const device = forced ?? (format ? 'PC' : 'PHONE');
  const client = { device, forced: { device: forced, language }, languages: language ? [language] : [] };
  const profile = site.profile(device);
  const maxDeckBytes = profile.MaxDeckBytes;
  try {
    // With an origin there is no list of catalogs.
    const plan =
      site.upstream && !requested
        ? undefined
        : await planFor(site, { ...askAsBrowser(encodePath(requested), client), format });
    const page = plan && (await site.pages.getForQuery(plan, query));
    const isData = format && FORMATS[format].isData && !plan?.choice.makesFormat;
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
