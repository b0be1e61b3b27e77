import { render } from "preact";
import { App } from "./shell/App";
import { applyTheme } from "./shell/theme";
import "./styles/app.css";

applyTheme();
render(<App />, document.getElementById("app") as HTMLElement);
