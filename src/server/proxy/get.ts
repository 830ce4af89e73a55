import type { FastifyReply } from 'fastify';
import { CHOICES, type Profile } from '../../config/model.js';
import { resolveProfile } from '../../config/profiles.js';
import { faultOf, TrifoldError } from '../../engine/errors.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { refuseBadProfile } from '../../render/page-query.js';
import { Query, withOnlyParameters, withoutParameters } from '../../render/query.js';
import { selectStylesheetHref } from '../../engine/xml/stylesheet-links.js';
import { wantsXml, type Ask, type Client } from '../ask.js';
import { handle, planFor } from '../handle.js';
import { bytesSource } from '../../sources/source.js';
import { isCompleteStatus, mayShare, type Download } from '../../sources/origin/copy.js';
import { isXml, allowsTransform, readMediaType, isGzipFile } from '../../sources/origin/headers.js';
import type { OriginRequest, OriginResponse } from '../../sources/origin/origin.js';
import type { CacheResult } from '../../sources/origin/store.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { ProxyContext } from '../http/context.js';
import { downloadBody } from './download.js';
import { isFullRequest, toFullRequest } from './forward.js';
import { answerOneOff, isOneOff } from './one-off.js';
import { releaseOnClose, sendRenderedPage } from './respond.js';
import {
  decideByProlog,
  hasRouteForAll,
  mayBecomePage,
  createOriginSource,
  peekStart,
} from './candidates.js';
import { HTML_PROLOG } from '../../render/jobs/html-file.js';
import { withPolyfill } from '../../render/polyfill.js';
import { toPage } from '../../render/page.js';
import { hasFileType, withoutQuery } from '../../sources/files/file-types.js';
import { getRelativeRoot } from '../../sources/files/catalog-list.js';
import { inspectAndRelay } from './pass-on.js';
import type { Answer } from '../produce.js';

/**
 * Proxies one GET or HEAD. A document to transform must be requested in full and without Trifold's query parameters,
 * while anything else must be requested exactly as the client did. Only the response shows which case applies, so the
 * first request is a prediction, and a wrong prediction costs a second request.
 */
export class ProxiedGet {
  private readonly ask: Ask;
  private readonly client: Client;
  private readonly fullRequest: OriginRequest;
  private readonly path: string;
  private readonly profile: Profile;
  /**
   * The query parameters that are not sent to the origin, because the document's rule pages, sorts or filters by them.
   */
  private readonly ruleParams: string[];
  /**
   * The prolog of the origin's last response for this URL: false if it had none, and undefined if there was no
   * response.
   */
  private readonly lastProlog?: Prolog | false;
  /** The last prolog for which `shouldDownload` returned true, so that it is not decided again. */
  private acceptedProlog?: Prolog;

  /** `knownRuleParams` is set on a retry, after the first attempt has shown which parameters belong to the rule. */
  constructor(
    private readonly context: ProxyContext,
    private readonly reply: FastifyReply,
    private readonly request: OriginRequest,
    private readonly knownRuleParams?: string[],
  ) {
    const ours = context.parameters.listStandard(request.target);
    this.ask = context.asks.readWith(reply.request, new Query(withOnlyParameters(request.target, ours)));
    this.client = this.ask.client;
    this.profile = resolveProfile(context.site.profile(this.client.device), this.client.abilities);
    const prologAtPath = context.seen.get(withoutQuery(request.target));
    const isCatalog = Boolean(
      this.ask.format ??
      (prologAtPath &&
        prologAtPath !== HTML_PROLOG &&
        !selectStylesheetHref(prologAtPath.stylesheetLinks, this.client.device !== 'PC')),
    );
    this.ruleParams = knownRuleParams ?? context.parameters.predict(request.target, this.profile, isCatalog);
    this.fullRequest = toFullRequest(
      request,
      withoutParameters(request.target, [...ours, ...this.ruleParams]),
    );
    this.path = this.fullRequest.target.slice(1);
    this.lastProlog =
      context.upstream.store.find(this.fullRequest)?.download.prolog ??
      context.seen.get(this.fullRequest.target);
  }

  async answer(): Promise<FastifyReply> {
    if (this.ask.query.validChoice('depth', CHOICES.ColorDepth)) return this.answerWithImage();
    if (this.ask.format === 'xml')
      return this.requestAndRelay(this.isProbablyXml() ? this.fullRequest.target : this.request.target);
    const isLikelyPage =
      this.lastProlog === undefined
        ? this.isProbablyXml() || this.isSameRequest()
        : this.lastProlog && (await this.shouldDownload(this.lastProlog));
    return isLikelyPage ? this.requestDocument() : this.forwardClientRequest();
  }

  private hasXmlExtension(): boolean {
    return hasFileType(withoutQuery(this.path), 'catalog', 'feed');
  }

  private isProbablyXml(): boolean {
    return this.lastProlog === undefined ? this.hasXmlExtension() : this.lastProlog !== false;
  }

  /**
   * Whether the client's request is the one that we would send for a document, so that one request serves both cases.
   */
  private isSameRequest(): boolean {
    return isFullRequest(this.request) && this.request.target === this.fullRequest.target;
  }

  private async requestDocument(): Promise<FastifyReply> {
    const found = await this.context.upstream.store.get(this.fullRequest, this.downloadIfWanted);
    if ('copy' in found) return this.answerWithPage(found);
    if (this.isSameRequest() || !this.mayRequestAgain(found)) return this.relay(found);
    found.body.destroy();
    // The origin may need a parameter that we removed as one of ours, so retry with it.
    return this.ruleParams.length && !this.knownRuleParams ? this.retry([]) : this.requestAndRelay();
  }

  /**
   * Whether it is safe to send the client's own request after our request for a document did not return one. It is not
   * if the first request may have had side effects, such as starting a session.
   */
  private mayRequestAgain({ status, headers }: OriginResponse): boolean {
    if (headers['set-cookie'] !== undefined && status < 400) return false;
    if (this.ruleParams.length) return true;
    const isFile = status === 200 && (headers.etag ?? headers['last-modified']) !== undefined;
    return isFile && mayShare({}, headers);
  }

  private async forwardClientRequest(): Promise<FastifyReply> {
    const { origin, store } = this.context.upstream;
    const response = await origin.request(this.request);
    // The response to a feed reader must not replace the cache entry that browsers use.
    const found =
      this.isSameRequest() && !this.lastProlog
        ? await store.admit(this.fullRequest, response, this.downloadIfWanted)
        : await this.fetchIfDocument(response);
    return 'copy' in found ? this.answerWithPage(found) : this.relay(found);
  }

  private async requestAndRelay(target = this.request.target): Promise<FastifyReply> {
    return this.relay(await this.context.upstream.origin.request({ ...this.request, target }));
  }

  private retry(ruleParams: string[]): Promise<FastifyReply> {
    return new ProxiedGet(this.context, this.reply, this.request, ruleParams).answer();
  }

  /**
   * If the client's own request returned all or part of a document to transform, fetches it in full through the cache.
   */
  private async fetchIfDocument(response: OriginResponse): Promise<CacheResult | OriginResponse> {
    if (!(isCompleteStatus(response.status) || response.status === 206) || !this.mayBecomePage(response))
      return response;
    releaseOnClose(this.reply, response);
    let first = response;
    if (isCompleteStatus(response.status) && this.request.method === 'GET') {
      const [prolog, unread] = await this.peek(response);
      if (!prolog || !(await this.shouldDownload(prolog))) return unread;
      first = unread;
    }
    const found = await this.context.upstream.store.get(this.fullRequest, this.downloadIfWanted);
    ('copy' in found ? first : found).body.destroy();
    return 'copy' in found ? found : first;
  }

  private readonly downloadIfWanted = async (
    response: OriginResponse,
  ): Promise<Download | OriginResponse> => {
    const { upstream, seen } = this.context;
    const [prolog, unread] = await this.peek(response);
    if (!prolog && upstream.store.find(this.fullRequest) && isBroken(response))
      return { ...unread, isBroken: true };
    seen.set(this.fullRequest.target, prolog ?? false);
    if (!prolog || !(await this.shouldDownload(prolog))) return unread;
    // A body without a length can be truncated unnoticed, so parse it before it can replace a good cache entry.
    const mayBeCached =
      mayShare(this.fullRequest.headers, response.headers) || upstream.store.find(this.fullRequest);
    return downloadBody(this.context, unread, prolog, mayBeCached ? WEB_ROOT + this.path : undefined).catch(
      this.rethrowAsOriginError,
    );
  };

  private readonly rethrowAsOriginError = (error: unknown): never => {
    const fault = faultOf(error);
    if (fault.code !== 'malformed-document') throw error;
    const notice = "The origin's document cannot be read as XML.";
    throw this.context.upstream.origin.recordFailure(
      new TrifoldError({ ...fault, code: 'origin-failed', notice }),
    );
  };

  private async peek(response: OriginResponse): Promise<[Prolog | undefined, OriginResponse]> {
    const isProtected = !allowsTransform(response.headers) && !hasRouteForAll(this.context.site, this.ask);
    if (!this.mayBecomePage(response) || (isProtected && this.client.reader === 'program'))
      return [undefined, response];
    const [prolog, unread] = await peekStart(response, this.context.upstream.origin);
    if (isProtected && prolog && selectStylesheetHref(prolog.stylesheetLinks, this.client.device !== 'PC'))
      this.reply.log.warn(
        { file: WEB_ROOT + this.path },
        'the document is sent as it is: the origin says no-transform, or sends it as an attachment',
      );
    return [isProtected ? undefined : prolog, unread];
  }

  private mayBecomePage({ headers }: OriginResponse): boolean {
    return mayBecomePage(headers, this.path, this.context.site.mount);
  }

  private async shouldDownload(prolog: Prolog): Promise<boolean> {
    if (prolog === this.acceptedProlog) return true;
    const { site } = this.context;
    const getsPolyfill = prolog === HTML_PROLOG && site.polyfill && !wantsXml(this.ask);
    const isWanted =
      getsPolyfill || (await decideByProlog(site, this.ask, this.path, prolog)).kind !== 'original';
    if (isWanted) this.acceptedProlog = prolog;
    return isWanted;
  }

  private async answerWithPage(held: CacheResult): Promise<FastifyReply> {
    const { site, parameters } = this.context;
    const { download, isPublic } = held.copy;
    const { target } = this.request;
    // The cache entry may have been fetched for a browser, while this client, such as a feed reader, gets the XML.
    if (download.prolog && !(await this.shouldDownload(download.prolog))) return this.requestAndRelay();

    const source = createOriginSource(site, this.ask, this.path, download, !isPublic && download.isNew);
    const hasQuery = target.includes('?');
    const plan = hasQuery
      ? await planFor(site, this.ask, source).catch(this.rethrowDocumentError)
      : undefined;
    const schema = hasQuery ? await site.pages.querySchema(plan).catch(this.rethrowDocumentError) : undefined;
    const ruleParams = schema ? parameters.listForSchema(target, schema, this.profile) : [];
    if (schema) parameters.remember(target, schema);
    if (ruleParams.join() !== this.ruleParams.join() && !this.knownRuleParams) return this.retry(ruleParams);

    if (plan && !parameters.originParams.includes('profile'))
      refuseBadProfile(new Query(target), plan.choice);
    const query = new Query(
      withOnlyParameters(target, [
        ...parameters.listStandard(target),
        ...this.ruleParams,
        ...(schema?.params ?? []),
      ]),
    );
    return this.send(
      await handle(site, { ...this.ask, query }, source).catch(this.rethrowDocumentError),
      held,
    );
  }

  /** Sends the page, or if `handle` made none, the body that is already downloaded, to avoid a second origin request. */
  private async send(answer: Answer, held: CacheResult): Promise<FastifyReply> {
    const { site } = this.context;
    if (answer.kind === 'page') return sendRenderedPage(this.reply, answer, held, site.mount);
    const { download, headers } = held.copy;
    if (
      isGzipFile(headers) ||
      (this.request.target !== this.fullRequest.target && download.prolog !== HTML_PROLOG)
    )
      return this.requestAndRelay();
    const content = { mediaType: readMediaType(headers), charset: download.charset, body: download.bytes };
    const body =
      site.polyfill && download.prolog === HTML_PROLOG
        ? withPolyfill(content, getRelativeRoot(withoutQuery(this.path)))
        : content.body;
    const page = { ...toPage({ ...content, body }), compressible: true };
    return sendRenderedPage(this.reply, { page, negotiation: { client: this.client } }, held, site.mount);
  }

  private readonly rethrowDocumentError = (error: unknown): never => {
    if (faultOf(error).file === WEB_ROOT + this.path) this.rethrowAsOriginError(error);
    throw error;
  };

  private async answerWithImage(): Promise<FastifyReply> {
    const { site, upstream } = this.context;
    const found = await upstream.store.get(this.fullRequest, async (response) =>
      readMediaType(response.headers).startsWith('image/') && allowsTransform(response.headers)
        ? downloadBody(this.context, response)
        : response,
    );
    if (!('copy' in found)) {
      if (!this.mayRequestAgain(found)) return this.relay(found);
      found.body.destroy();
      return this.requestAndRelay();
    }
    const image = bytesSource(this.path, found.copy.download);
    return this.send(await handle(site, this.ask, { ...image, type: 'static' }), found);
  }

  private relay(response: OriginResponse): FastifyReply | Promise<FastifyReply> {
    const { site, seen } = this.context;
    if (isOneOff(site, this.ask, this.request.method, response))
      return answerOneOff(this.context, this.reply, this.request, response);
    const mayBePage =
      response.status !== 304 || Boolean(seen.get(this.fullRequest.target) ?? this.hasXmlExtension());
    return inspectAndRelay(
      this.context,
      this.reply,
      this.request,
      response,
      mayBePage ? this.client : undefined,
    );
  }
}

/** Whether a response without a prolog is a damaged version of the cached document, and not another kind of content. */
function isBroken({ headers }: OriginResponse): boolean {
  return (isXml(headers) && allowsTransform(headers)) || headers['content-length'] === '0';
}
