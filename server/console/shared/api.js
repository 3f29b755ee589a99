/** @file Calls the daemon. Paths are relative to the page, so a proxy may add any prefix. */
import { recall, remember } from './session.js';

/** A request that did not succeed. */
export class Failure extends Error {
  /** @param {Pick<Problem, 'status' | 'code' | 'detail'>} problem */
  constructor(problem) {
    super(problem.detail);
    this.status = problem.status;
    this.code = problem.code;
  }
}

/** A change was sent and its outcome never came back, so it may have been made. */
export class Unconfirmed extends Failure {}

let key = recall('key') ?? '';

export const hasKey = () => key !== '';

/** @param {string} value */
export function setKey(value) {
  key = value.trim();
  remember('key', key);
}

/**
 * The path of a graph, or of something in it.
 * @param {...string} segments the graph's name first
 */
export function graphPath(...segments) {
  // A browser takes these for steps through folders, however they are encoded.
  if (segments.some((segment) => segment === '.' || segment === '..')) {
    throw new Failure({ status: 400, code: 'invalid_request', detail: 'A name of dots alone cannot be opened in a browser.' });
  }
  return `v1/graphs/${segments.map(encodeURIComponent).join('/')}`;
}

/**
 * The problem in a reply, which may be a proxy's and not the daemon's.
 * @param {XMLHttpRequest} request
 * @returns {Pick<Problem, 'status' | 'code' | 'detail'>}
 */
function problemOf({ status, response }) {
  if (typeof response?.detail === 'string') return response;
  const detail = status === 413
    ? 'A proxy in front of Headwater refuses a file this large. Zip it, or ask whoever runs Headwater to raise the limit.'
    : `Something other than Headwater answered, with status ${status}. Try again, and if it goes on tell whoever runs it.`;
  return { status, code: 'foreign_reply', detail };
}

/**
 * @typedef {object} Extras
 * @property {string | Blob} [body]
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 * @property {(share: number) => void} [onSent] told how much of the body has gone
 */

/**
 * The reply's JSON and its ETag. This is XMLHttpRequest because fetch does not report an upload's progress.
 * @param {string} method
 * @param {string} path
 * @param {Extras} [extras]
 * @returns {Promise<{reply: any, etag: string}>}
 */
export function exchange(method, path, { body, headers = {}, signal, onSent } = {}) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();
    request.open(method, path);
    request.responseType = 'json';
    if (key) request.setRequestHeader('Authorization', `Bearer ${key}`);
    // The daemon knows formats by their content. A browser guesses from the file's name.
    if (body) request.setRequestHeader('Content-Type', 'application/octet-stream');
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    if (onSent) request.upload.onprogress = ({ loaded, total }) => onSent(total ? loaded / total : 1);
    request.onload = () => {
      const { status, response: reply } = request;
      // A proxy that compresses a reply marks its ETag as weak, which If-Match would never match.
      if (status === 204 || (status < 300 && reply)) resolve({ reply, etag: request.getResponseHeader('ETag')?.replace(/^W\//, '') ?? '' });
      else reject(new Failure(problemOf(request)));
    };
    request.onerror = () => reject(new Failure({
      status: 0,
      code: 'unreachable',
      detail: body instanceof Blob
        ? 'The file did not reach Headwater. Check that it is running, and choose the file again if it has changed.'
        : 'Headwater did not answer. Check that it is running, and try again.',
    }));
    request.onabort = () => reject(signal?.reason);
    signal?.addEventListener('abort', () => request.abort());
    request.send(body);
  });
}

/**
 * The reply's JSON.
 * @param {Parameters<typeof exchange>} request
 */
export const call = async (...request) => (await exchange(...request)).reply;

/**
 * A handler for `catch` that turns a refusal with one of these statuses into no value.
 * @param {...number} statuses
 */
export const tolerate = (...statuses) => (/** @type {unknown} */ error) => {
  if (!(error instanceof Failure && statuses.includes(error.status))) throw error;
  return undefined;
};
