export { DEVICE_CLASSES, type DeviceClass } from './config/model.js';
export { classify, type ClientHeaders } from './device/classify.js';
export type { Classification } from './device/user-agent.js';
export { TrifoldError, type ErrorCode, type Fault } from './errors.js';
export { trifold as default, trifold, type TrifoldOptions } from './http/plugin.js';
export { DEFAULT_LIMITS, type Limits } from './limits.js';
export type { SendXmlOptions } from './http/send-xml.js';
