import type { FastifyReply } from 'fastify';
import { CHOICES, type Profile } from '../../config/model.js';
import { profileFor } from '../../config/profiles.js';
import { faultOf, TrifoldError } from '../../engine/errors.js';
import { WEB_ROOT } from '../../sources/files/site-url.js';
import { refuseBadProfile } from '../../render/page-query.js';
import { Query, withOnly, withoutParameters } from '../../render/query.js';
import { linkFor } from '../../stylesheets/choose/instruction.js';
import { wantsXml, type Ask, type Client } from '../ask.js';
import { handle, planFor } from '../handle.js';
import { bytesSource } from '../../sources/source.js';
import { isWhole, mayShare, type Download } from '../../sources/origin/copy.js';
import { isXml, mayChange, mediaTypeOf, isGzipFile } from '../../sources/origin/headers.js';
import type { OriginRequest, OriginResponse } from '../../sources/origin/origin.js';
import type { Held } from '../../sources/origin/store.js';
import type { Prolog } from '../../engine/xml/document.js';
import type { ProxyContext } from '../http/context.js';
import { readWhole } from './download.js';
import { asksForWhole, forWhole } from './forward.js';
import { answerOneOff, isOneOff } from './one-off.js';
import { releaseWith, sendDerived } from './respond.js';
import { decideByProlog, hasRouteForAll, mayBecomePage, originSource, startOf } from './candidates.js';
import { HTML_PROLOG } from '../../render/jobs/html-file.js';
import { withPolyfill } from '../../render/polyfill.js';
import { toPage } from '../../render/page.js';
import { hasFileType, withoutQuery } from '../../sources/files/file-types.js';
import { rootFrom } from '../../sources/files/catalog-list.js';
import { passOn } from './pass-on.js';
import type { Answer } from '../produce.js';

/**
 * One GET or HEAD. A document is asked for whole and without our parameters, anything else just as
 * the client did. Only the answer tells which it is, so the first request is a guess; a wrong one costs a second.
 */
export class ProxiedGet {
  private readonly ask: Ask;
  private readonly client: Client;
  private readonly whole: OriginRequest;
  private readonly path: string;
  private readonly profile: Profile;
  /** The parameters that are kept from the origin because of the document's rule. */
  private readonly ofRule: string[];
  /** How the origin's last answer began, or false if it was no document. */
  private readonly known?: Prolog | false;
  /** The prolog that has been found to become a page. */
  private wanted?: Prolog;

  /** `knownOfRule` is given on a second try. */
  constructor(
    private readonly context: ProxyContext,
    private readonly reply: FastifyReply,
    private readonly asked: OriginRequest,
    private readonly knownOfRule?: string[],
  ) {
    const ours = context.parameters.standard(asked.target);
    this.ask = context.asks.readWith(reply.request, new Query(withOnly(asked.target, ours)));
    this.client = this.ask.client;
    this.profile = profileFor(context.site.profile(this.client.device), this.client.abilities);
    const bare = context.seen.get(withoutQuery(asked.target));
    const isCatalog = Boolean(
      this.ask.format ?? (bare && bare !== HTML_PROLOG && !linkFor(bare, this.client.device)),
    );
    this.ofRule = knownOfRule ?? context.parameters.expected(asked.target, this.profile, isCatalog);
    this.whole = forWhole(asked, withoutParameters(asked.target, [...ours, ...this.ofRule]));
    this.path = this.whole.target.slice(1);
    this.known =
      context.upstream.store.find(this.whole)?.download.prolog ?? context.seen.get(this.whole.target);
  }

  async answer(): Promise<FastifyReply> {
    if (this.ask.query.validChoice('depth', CHOICES.ColorDepth)) return this.answerWithImage();
    if (this.ask.format === 'xml')
      return this.relayAnew(this.looksXml() ? this.whole.target : this.asked.target);
    const isLikelyPage =
      this.known === undefined
        ? this.looksXml() || this.isSameRequest()
        : this.known && (await this.wants(this.known));
    return isLikelyPage ? this.askForDocument() : this.askAsClientDid();
  }

  private hasXmlName(): boolean {
    return hasFileType(withoutQuery(this.path), 'catalog', 'feed');
  }

  private looksXml(): boolean {
    return this.known === undefined ? this.hasXmlName() : this.known !== false;
  }

  /** The client asked just as we would for a document, so no guess can be wrong. */
  private isSameRequest(): boolean {
    return asksForWhole(this.asked) && this.asked.target === this.whole.target;
  }

  private async askForDocument(): Promise<FastifyReply> {
    const found = await this.context.upstream.store.get(this.whole, this.take);
    if ('copy' in found) return this.answerWithPage(found);
    if (this.isSameRequest() || !this.mayAskAgain(found)) return this.relay(found);
    found.body.destroy();
    // The origin may have missed a parameter that we took for ours.
    return this.ofRule.length && !this.knownOfRule ? this.again([]) : this.relayAnew();
  }

  /** Whether the client's own request may follow our guess, which brought no page. The origin may have acted on the guess. */
  private mayAskAgain({ status, headers }: OriginResponse): boolean {
    if (headers['set-cookie'] !== undefined && status < 400) return false;
    if (this.ofRule.length) return true;
    const isFile = status === 200 && (headers.etag ?? headers['last-modified']) !== undefined;
    return isFile && mayShare({}, headers);
  }

  private async askAsClientDid(): Promise<FastifyReply> {
    const { origin, store } = this.context.upstream;
    const response = await origin.request(this.asked);
    // A feed reader's answer must not displace the copy that browsers use.
    const found =
      this.isSameRequest() && !this.known
        ? await store.admit(this.whole, response, this.take)
        : await this.wholeIfDocument(response);
    return 'copy' in found ? this.answerWithPage(found) : this.relay(found);
  }

  private async relayAnew(target = this.asked.target): Promise<FastifyReply> {
    return this.relay(await this.context.upstream.origin.request({ ...this.asked, target }));
  }

  private again(ofRule: string[]): Promise<FastifyReply> {
    return new ProxiedGet(this.context, this.reply, this.asked, ofRule).answer();
  }

  /** The client's own request was sent, and may have brought a document, or a part of one. */
  private async wholeIfDocument(response: OriginResponse): Promise<Held | OriginResponse> {
    if (!(isWhole(response.status) || response.status === 206) || !this.mayBecomePage(response))
      return response;
    releaseWith(this.reply, response);
    let first = response;
    if (isWhole(response.status) && this.asked.method === 'GET') {
      const [prolog, unread] = await this.peek(response);
      if (!prolog || !(await this.wants(prolog))) return unread;
      first = unread;
    }
    const found = await this.context.upstream.store.get(this.whole, this.take);
    ('copy' in found ? first : found).body.destroy();
    return 'copy' in found ? found : first;
  }

  private readonly take = async (response: OriginResponse): Promise<Download | OriginResponse> => {
    const { upstream, seen } = this.context;
    const [prolog, unread] = await this.peek(response);
    if (!prolog && upstream.store.find(this.whole) && isBroken(response))
      return { ...unread, isBroken: true };
    seen.set(this.whole.target, prolog ?? false);
    if (!prolog || !(await this.wants(prolog))) return unread;
    // A body that ends when the connection does can be cut short unnoticed. It must not replace a good one.
    const mayBeKept = mayShare(this.whole.headers, response.headers) || upstream.store.find(this.whole);
    return readWhole(this.context, unread, prolog, mayBeKept ? WEB_ROOT + this.path : undefined).catch(
      this.blameOrigin,
    );
  };

  private readonly blameOrigin = (error: unknown): never => {
    const fault = faultOf(error);
    if (fault.code !== 'malformed-document') throw error;
    const notice = "The origin's document cannot be read as XML.";
    throw this.context.upstream.origin.failure(new TrifoldError({ ...fault, code: 'origin-failed', notice }));
  };

  private async peek(response: OriginResponse): Promise<[Prolog | undefined, OriginResponse]> {
    const isProtected = !mayChange(response.headers) && !hasRouteForAll(this.context.site, this.ask);
    if (!this.mayBecomePage(response) || (isProtected && this.client.reader === 'program'))
      return [undefined, response];
    const [prolog, unread] = await startOf(response, this.context.upstream.origin);
    if (isProtected && prolog && linkFor(prolog, this.client.device))
      this.reply.log.warn(
        { file: WEB_ROOT + this.path },
        'the document is sent as it is: the origin says no-transform, or sends it as an attachment',
      );
    return [isProtected ? undefined : prolog, unread];
  }

  private mayBecomePage({ headers }: OriginResponse): boolean {
    return mayBecomePage(headers, this.path, this.context.site.mount);
  }

  private async wants(prolog: Prolog): Promise<boolean> {
    if (prolog === this.wanted) return true;
    const { site } = this.context;
    const getsPolyfill = prolog === HTML_PROLOG && site.polyfill && !wantsXml(this.ask);
    const isWanted =
      getsPolyfill || (await decideByProlog(site, this.ask, this.path, prolog)).kind !== 'original';
    if (isWanted) this.wanted = prolog;
    return isWanted;
  }

  private async answerWithPage(held: Held): Promise<FastifyReply> {
    const { site, parameters } = this.context;
    const { download, isPublic } = held.copy;
    const { target } = this.asked;
    // The copy may have been fetched for a browser, and this may be a feed reader.
    if (download.prolog && !(await this.wants(download.prolog))) return this.relayAnew();

    const source = originSource(site, this.ask, this.path, download, !isPublic && download.isNew);
    const hasQuery = target.includes('?');
    const plan = hasQuery ? await planFor(site, this.ask, source).catch(this.blameDocument) : undefined;
    const schema = hasQuery ? await site.pages.querySchema(plan).catch(this.blameDocument) : undefined;
    const ofRule = schema ? parameters.bySchema(target, schema, this.profile) : [];
    if (schema) parameters.remember(target, schema);
    if (ofRule.join() !== this.ofRule.join() && !this.knownOfRule) return this.again(ofRule);

    if (plan && !parameters.originParams.includes('profile'))
      refuseBadProfile(new Query(target), plan.choice);
    const query = new Query(
      withOnly(target, [...parameters.standard(target), ...this.ofRule, ...(schema?.params ?? [])]),
    );
    return this.send(await handle(site, { ...this.ask, query }, source).catch(this.blameDocument), held);
  }

  /** Sends the page, or if `handle` made none, the body that is already downloaded, to avoid a second origin request. */
  private async send(answer: Answer, held: Held): Promise<FastifyReply> {
    const { site } = this.context;
    if (answer.kind === 'page') return sendDerived(this.reply, answer, held, site.mount);
    const { download, headers } = held.copy;
    if (isGzipFile(headers) || (this.asked.target !== this.whole.target && download.prolog !== HTML_PROLOG))
      return this.relayAnew();
    const content = { mediaType: mediaTypeOf(headers), charset: download.charset, body: download.bytes };
    const body =
      site.polyfill && download.prolog === HTML_PROLOG
        ? withPolyfill(content, rootFrom(withoutQuery(this.path)))
        : content.body;
    const page = { ...toPage({ ...content, body }), compressible: true };
    return sendDerived(this.reply, { page, negotiation: { client: this.client } }, held, site.mount);
  }

  private readonly blameDocument = (error: unknown): never => {
    if (faultOf(error).file === WEB_ROOT + this.path) this.blameOrigin(error);
    throw error;
  };

  private async answerWithImage(): Promise<FastifyReply> {
    const { site, upstream } = this.context;
    const found = await upstream.store.get(this.whole, async (response) =>
      mediaTypeOf(response.headers).startsWith('image/') && mayChange(response.headers)
        ? readWhole(this.context, response)
        : response,
    );
    if (!('copy' in found)) {
      if (!this.mayAskAgain(found)) return this.relay(found);
      found.body.destroy();
      return this.relayAnew();
    }
    const image = bytesSource(this.path, found.copy.download);
    return this.send(await handle(site, this.ask, { ...image, type: 'static' }), found);
  }

  private relay(response: OriginResponse): FastifyReply | Promise<FastifyReply> {
    const { site, seen } = this.context;
    if (isOneOff(site, this.ask, this.asked.method, response))
      return answerOneOff(this.context, this.reply, this.asked, response);
    const mayBePage = response.status !== 304 || Boolean(seen.get(this.whole.target) ?? this.hasXmlName());
    return passOn(this.context, this.reply, this.asked, response, mayBePage ? this.client : undefined);
  }
}

/** Whether an answer with no prolog was meant to be the document that it replaces. */
function isBroken({ headers }: OriginResponse): boolean {
  return (isXml(headers) && mayChange(headers)) || headers['content-length'] === '0';
}
