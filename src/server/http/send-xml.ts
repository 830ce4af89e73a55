import type { FastifyReply } from 'fastify';
import { checkOptions, contentOfValue, kindOf, parametersOf, type Params } from '../../library/arguments.js';
import { badArgument, TrifoldError } from '../../engine/errors.js';
import { tooLarge } from '../../site/files/site-files.js';
import { pagingParametersOf } from '../../pages/page-query.js';
import { Query, withoutParameters } from '../../pages/query.js';
import { MEGABYTE } from '../../engine/units.js';
import { toDownload } from '../upstream/copy.js';
import type { Context } from './context.js';
import { sendError } from './errors.js';
import { markNegotiated, sendContent, sendPage } from './send.js';

export interface SendXmlOptions {
  /** A file in stylesheets/, in the place of the one that a rule or the document names. */
  stylesheet?: string;
  /** Values for the stylesheet's parameters. */
  params?: Params;
}

declare module 'fastify' {
  interface FastifyReply {
    /** Answers as if the XML were a document of the site. */
    sendXml(xml: string | Uint8Array, options?: SendXmlOptions): FastifyReply;
  }
}

const NEVER_KEPT = 'private, no-store';

/** `root` is the site's own address. A fault of the page gets an error page for the device; any other is the host's. */
export function sendXmlFor(context: Context, root: string): FastifyReply['sendXml'] {
  return function sendXml(this: FastifyReply, xml, options = {}) {
    answer(context, root, this, xml, options).catch((error: unknown) => {
      const isOfPage = error instanceof TrifoldError && error.fault.code !== 'bad-argument';
      return isOfPage ? sendError(context, error, this, root) : this.send(error);
    });
    return this;
  };
}

async function answer(
  { site, clients }: Context,
  root: string,
  reply: FastifyReply,
  xml: unknown,
  options: SendXmlOptions,
): Promise<FastifyReply> {
  const { request } = reply;
  const content = contentOfValue(xml);
  if (!content) throw badArgument(`sendXml needs a string or bytes, not ${kindOf(xml)}`);
  checkOptions(options, ['stylesheet', 'params']);
  const { stylesheet } = options;
  if (stylesheet !== undefined && typeof stylesheet !== 'string')
    throw badArgument(`stylesheet must be a file's name, not ${kindOf(stylesheet)}`);
  const parameters = { Root: root, ...parametersOf(options.params) };
  // The XML gets a path in the web root, so that its DTD and its instruction lead to the site's files.
  const path = `route${(request.routeOptions.url ?? '').replace(/\W+/g, '-')}.xml`;
  if (content.bytes.length > site.limits.maxDocumentMb * MEGABYTE) throw tooLarge(path, site.limits);

  const query = new Query(request.url);
  const client = clients.negotiate(request, query);
  const isGet = request.method === 'GET' || request.method === 'HEAD';
  const download = toDownload(new Uint8Array(content.bytes), content.charset);
  const source = { path, download, isOneOff: true };
  const { formats, languages } = site.config.current();
  // The application may have JSON of its own, so it gets ours only if it lists that.
  const asker = formats && isGet ? client : { ...client, asksFor: undefined };
  const plan = await site.negotiator.plan(source, asker, { hasNoAddress: !isGet, stylesheet, parameters });
  if (!plan) {
    await site.guard.assertSendable(path, download);
    markNegotiated(reply, { client });
    const { charset, bytes: body } = content;
    return sendContent(reply, { mediaType: 'application/xml', charset, body }, NEVER_KEPT);
  }

  const schema = query.isEmpty ? {} : await site.pages.querySchema(plan);
  // The host's own parameters stay in the links between pages.
  const ours = [
    ...(client.isForced ? ['profile'] : []),
    ...(languages.length ? ['lang'] : []),
    'part',
    ...pagingParametersOf(schema, query),
  ];
  const url = withoutParameters(request.url, [...ours, ...(schema.params ?? [])]);
  const page = await site.pages.at({ ...plan, url, formats: [] }, query, schema);
  if (isGet && reply.statusCode === 200) return sendPage(reply, page, plan, NEVER_KEPT);
  markNegotiated(reply, plan);
  return sendContent(reply, page, NEVER_KEPT);
}
