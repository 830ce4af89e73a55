import Negotiator from 'negotiator';

/** What an Accept header says. To name a type is more than to accept it by a wildcard. */
export interface Accepted {
  namesWml: boolean;
  namesHtml: boolean;
  namesXml: boolean;
  acceptsAnything: boolean;
}

const WML = /^(text\/vnd\.wap\.wml|application\/vnd\.wap\.wmlc)$/;
const HTML = /^(text\/html|application\/(vnd\.wap\.)?xhtml\+xml)$/;
const XML = /^(text\/xml|application\/([\w.-]+\+)?xml)$/;

/** The types and ranges in the header, best first, without those that it refuses by q=0. */
export function acceptedTypes(accept: string | undefined): string[] {
  return new Negotiator({ headers: { accept } }).mediaTypes().map((type) => type.toLowerCase());
}

export function readAccept(accept: string | undefined): Accepted {
  const types = acceptedTypes(accept);
  return {
    namesWml: types.some((type) => WML.test(type)),
    namesHtml: types.some((type) => HTML.test(type)),
    namesXml: types.some((type) => XML.test(type) && !HTML.test(type)),
    acceptsAnything: types.includes('*/*') || types.includes('text/*'),
  };
}
