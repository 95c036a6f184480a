const READ_MS = 15_000;
const SAVE_MS = 600_000; // for a person to choose a folder
const PAUSES_MS = [300, 1500];

/** The server answered, and said no. */
export class Refused extends Error {
  constructor({ error, unknown = [] }, status) {
    super(error);
    this.unknownColours = unknown;
    this.isBadInput = status === 400;
    this.isFinal = [400, 403, 409, 413].includes(status); // asking again would not help
  }
}

export const get = (path, query = [], patience = READ_MS) =>
  call(address(path, query), { signal: AbortSignal.timeout(patience) });

/** However often an action is sent under one key, it is carried out once. */
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export function postOnce(url, body, key, signal) {
  const isFile = body instanceof FormData;
  return call(url, {
    method: "POST",
    headers: { "Idempotency-Key": key, ...(isFile ? {} : { "Content-Type": "application/json" }) },
    body: isFile ? body : JSON.stringify(body),
    signal,
  });
}

/** A lost reply is asked for again. */
export async function post(path, body = {}, query = []) {
  const key = newKey();
  for (const pause of [0, ...PAUSES_MS]) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    try {
      return await postOnce(address(path, query), body, key);
    } catch (error) {
      if (error instanceof Refused) throw error;
    }
  }
  throw new Error("The server did not answer. Look at the line before you try again: it may have been recorded.");
}

export function address(path, query) {
  const search = String(new URLSearchParams(query));
  return `api/${path}${search && "?"}${search}`;
}

/** The whole of a file, with the name and the headers that it came with. */
export async function fetchFile(path, query) {
  const response = await accepted(address(path, query));
  const [, name] = response.headers.get("Content-Disposition").match(/filename="?([^";]+)/);
  return { file: new File([await response.blob()], name), headers: response.headers };
}

export function save(file) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), SAVE_MS);
}

const call = async (url, request) => (await accepted(url, request)).json();

async function accepted(url, request) {
  const response = await fetch(url, request).catch((cause) => {
    throw new Error("The server does not answer.", { cause });
  });
  if (response.status === 401) location.reload(); // the token has changed, and the server will ask for it
  if (!response.ok) throw new Refused(await response.json(), response.status);
  return response;
}
