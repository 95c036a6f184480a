const READ_MS = 15_000;
const PAUSES_MS = [300, 1500];

/** The server answered, and said no. */
export class Refused extends Error {}

export const get = (path, query = []) => call(address(path, query), { signal: AbortSignal.timeout(READ_MS) });

/** A lost reply is asked for again under the same key, so the action is carried out once. */
export async function post(path, body = {}, query = []) {
  const isFile = body instanceof FormData;
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const request = {
    method: "POST",
    headers: { "Idempotency-Key": key, ...(isFile ? {} : { "Content-Type": "application/json" }) },
    body: isFile ? body : JSON.stringify(body),
  };
  for (const pause of [0, ...PAUSES_MS]) {
    await new Promise((resolve) => setTimeout(resolve, pause));
    try {
      return await call(address(path, query), request);
    } catch (error) {
      if (error instanceof Refused) throw error;
    }
  }
  throw new Error("The server did not answer. Look at the line before you try again: it may have been recorded.");
}

function address(path, query) {
  const search = String(new URLSearchParams(query));
  return `api/${path}${search && "?"}${search}`;
}

async function call(url, request) {
  const response = await fetch(url, request);
  if (response.status === 401) location.reload(); // the token has changed, and the server will ask for it
  const answer = await response.json();
  if (!response.ok) throw new Refused(answer.error);
  return answer;
}
