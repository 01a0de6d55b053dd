// Calls the server's API. The key lasts as long as the tab, and is sent only as a header.

const keyName = "fleet.key";
const patienceMs = 30_000;

export const hasKey = () => sessionStorage.getItem(keyName) !== null;

export const setKey = key => (key ? sessionStorage.setItem(keyName, key) : sessionStorage.removeItem(keyName));

// The status is 0 if the server gave no answer.
export class Problem extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export async function call(method, parts, query = {}) {
  // A browser would read such a name as a step along the path, and so act on something else.
  if (parts.some(part => part === "." || part === "..")) throw new Problem(404, "A browser cannot ask for a name that is only dots.");
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== "" && value !== undefined));
  const headers = hasKey() ? { Authorization: `Bearer ${sessionStorage.getItem(keyName)}` } : {};
  let reply, body;
  try {
    reply = await fetch(`api/${parts.map(encodeURIComponent).join("/")}?${search}`, { method, headers, signal: AbortSignal.timeout(patienceMs) });
    body = await reply.json();
  } catch {
    throw new Problem(reply?.ok === false ? reply.status : 0, "The server does not answer.");
  }

  if (!reply.ok) throw new Problem(reply.status, body.detail);
  return body;
}

export const get = (parts, query) => call("GET", ["fleets", ...parts], query);
