/** Runs in the browser. The page's own fetcher would subscribe without the Authorization header. */
export const FETCHER = `function (payload, { headers = {}, documentAST } = {}) {
  const operation = documentAST?.definitions.find(
    ({ operation, name }) => operation && (!payload.operationName || name?.value === payload.operationName),
  );
  const sent = new Headers(headers);
  if (operation?.operation !== 'subscription') {
    sent.set('Content-Type', 'application/json');
    const request = { method: 'POST', headers: sent, body: JSON.stringify(payload) };
    return fetch('/graphql', request).then((response) => response.json());
  }
  return {
    subscribe(observer) {
      const socket = new WebSocket(location.origin.replace('http', 'ws') + '/graphql', 'graphql-transport-ws');
      const send = (message) => socket.send(JSON.stringify(message));
      const unsubscribe = () => {
        socket.onclose = null;
        socket.close();
      };
      const end = (errors) => {
        unsubscribe();
        if (errors) observer.next({ errors });
        observer.complete();
      };
      socket.onopen = () => send({ type: 'connection_init', payload: { authorization: sent.get('Authorization') } });
      socket.onclose = ({ code, reason }) => end([{ message: 'The socket closed: ' + code + ' ' + reason }]);
      socket.onmessage = ({ data }) => {
        const message = JSON.parse(data);
        if (message.type === 'connection_ack') send({ type: 'subscribe', id: '1', payload });
        else if (message.type === 'next') observer.next(message.payload);
        else end(message.payload);
      };
      return { unsubscribe };
    },
  };
}`;
