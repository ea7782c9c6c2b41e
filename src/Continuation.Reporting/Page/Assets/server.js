// Requests to the program that serves the page, and what went wrong with them.

const problems = new Map();

/** Shows a problem above the page, or with no text takes away the one of that topic. */
function report(topic, text) {
  if (problems.get(topic) === (text || undefined)) return;
  if (text) problems.set(topic, text);
  else problems.delete(topic);
  byId('problems').replaceChildren(...[...new Set(problems.values())].map(problem => html('pre', {}, problem)));
}

// The program keeps each page's diagrams apart by this name.
const PAGE = crypto.getRandomValues(new Uint32Array(2)).join('-');

async function post(action, request, signal) {
  const body = JSON.stringify({ page: PAGE, ...request });
  const response = await fetch(action + location.search, { method: 'POST', body, signal }).catch(error => {
    throw signal?.aborted ? error : new Error('The program does not answer. If it has ended, start continuation explore again.');
  });
  if (!response.ok) throw new Error(await response.text() || `The request was refused with status ${response.status}.`);
  return response;
}

/** Requests of which only the latest matters. A new one withdraws the last, and the program then stops working on that. */
class Channel {
  #running = null;

  constructor(action) {
    this.action = action;
  }

  withdraw() {
    this.#running?.abort();
    this.#running = null;
  }

  /** Gives the answer; null if the request failed, which is reported; or undefined if it was withdrawn. */
  async ask(request) {
    this.withdraw();
    const { signal } = this.#running = new AbortController();
    try {
      const text = await (await post(this.action, request, signal)).text();
      if (signal.aborted) return undefined;
      report(this.action, null);
      return parseJson(text);
    } catch (error) {
      if (signal.aborted) return undefined;
      report(this.action, error.message);
      return null;
    }
  }
}

/** The number by which the program knows the diagram on the screen. */
let shownDiagram;

async function save(name, request) {
  try {
    download(name, await (await post('save', { diagram: shownDiagram, ...request })).blob());
    report('save', null);
  } catch (error) {
    report('save', `${name} was not saved. ${error.message}`);
  }
}
