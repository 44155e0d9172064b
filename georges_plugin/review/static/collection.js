import { switchLanguage, translatePage } from "./text.js";

document.getElementById("language").onclick = () => {
  switchLanguage();
  translatePage();
};
translatePage();
