import 'graphiql/style.css';
import './explorer.css';
import { createRoot } from 'react-dom/client';
import { Explorer } from './explorer.js';

Object.assign(globalThis, {
  MonacoEnvironment: {
    getWorker(_id: string, label: string): Worker {
      const name = ['json', 'graphql'].includes(label) ? label : 'editor';
      return new Worker(`static/workers/${name}.js`, { type: 'module' });
    },
  },
});

createRoot(document.getElementById('root') as HTMLElement).render(<Explorer />);
