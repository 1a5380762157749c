import './styles/base.css';
import './styles/controls.css';
import './styles/shell.css';
import './styles/overview.css';
import './styles/browse.css';
import './styles/work.css';
import './styles/admin.css';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.js';

createRoot(document.getElementById('root') as HTMLElement).render(<App />);
