// English is the key; anything without a translation is shown as it is.
const FRENCH = {
  "Pages": "Pages",
  "Blind rating": "Notation à l’aveugle",
  "Manifest": "Manifeste",
  "Undo": "Annuler",
  "{0} pages, {1} doubtful, {2} corrected": "Pages : {0} · douteuses : {1} · corrigées : {2}",
  "Doubtful pages first": "Pages douteuses d’abord",
  "doubtful": "douteuse",
  "corrected": "corrigée",
  "Confidence {0}%": "Confiance {0} %",
  "Previous page": "Page précédente",
  "Next page": "Page suivante",
  "Before": "Avant",
  "After": "Après",
  "Before and after": "Avant et après",
  "Word boxes": "Cadres des mots",
  "Levels": "Niveaux",
  "Black level": "Niveau de noir",
  "White level": "Niveau de blanc",
  "Gamma": "Gamma",
  "Histogram of the measured words": "Histogramme des mots mesurés",
  "Save this page": "Enregistrer la page",
  "Whole document": "Tout le document",
  "Reset": "Rétablir",
  "Forget correction": "Oublier la correction",
  "Apply these levels to all {0} pages?": "Appliquer ces niveaux aux {0} pages ?",
  "Leave without saving?": "Quitter sans enregistrer ?",
  "Measured words": "Mots mesurés",
  "Average of {0} × “{1}”": "Moyenne de {0} × « {1} »",
  "Average of {0} pieces of text": "Moyenne de {0} fragments de texte",
  "No text to measure": "Aucun texte à mesurer",
  "Cases behind the prediction": "Cas à l’origine de la prédiction",
  "Borrowed from {0}": "Emprunté à {0}",
  "Starter case {0}": "Cas de départ {0}",
  "Your case {0}": "Votre cas {0}",
  "Keys": "Clavier",
  "← → page · Z zoom · B boxes · W wipe · S save · U undo · Esc all pages":
    "← → page · Z zoom · B cadres · W volet · S enregistrer · U annuler · Échap toutes les pages",
  "Working… {0}%": "En cours… {0} %",
  "Saved": "Enregistré",
  "Undone": "Annulé",
  "Rate a page": "Noter une page",
  "Each method cleans the page. You see the versions in random order, without their names.":
    "Chaque méthode nettoie la page. Les versions vous sont montrées au hasard, sans leur nom.",
  "No ratings yet.": "Aucune note pour l’instant.",
  "Method": "Méthode",
  "Mean": "Moyenne",
  "Deviation": "Écart type",
  "Times best": "Fois meilleure",
  "Left": "Gauche",
  "Right": "Droite",
  "Scan": "Original",
  "Marks": "Notes",
  "1 very bad · 2 bad · 3 good · 4 very good": "1 très mauvais · 2 mauvais · 3 bon · 4 très bon",
  "Your name": "Votre nom",
  "Save and go on": "Enregistrer et continuer",
  "← → version on the right · 1–4 mark it · Z zoom": "← → version de droite · 1–4 la noter · Z zoom",
  "no case is like this page": "aucun cas ne ressemble à cette page",
  "similar cases have other triples": "les cas voisins ont d’autres réglages",
  "the ink is faint": "l’encre est pâle",
  "ink and paper shade into each other": "l’encre et le papier se distinguent mal",
  "the paper is stained": "le papier est taché",
  "the paper is noisy": "le papier est bruité",
  "the letters are very small": "les lettres sont très petites",
  "the triple is borrowed from another page": "le réglage vient d’une autre page",
  "the OCR has no word to measure": "l’OCR n’a aucun mot à mesurer",
  "no page has text to measure": "aucune page n’a de texte à mesurer",
  "strokes went": "des traits ont disparu",
  "a colour went": "une couleur a disparu",
  "the tones of a picture went": "les nuances d’une image ont disparu",
  "a dark or coloured page came out blank": "une page sombre ou colorée est devenue blanche",
  "this may be a cover, which should stay as scanned": "c’est peut-être une couverture, à laisser telle quelle",
  "A picture: only its paper is lightened, so the levels do nothing.":
    "Une image : seul son papier est éclairci, les niveaux sont donc sans effet.",
  "Left as scanned, so the levels do nothing.": "Laissée telle quelle : les niveaux sont sans effet.",
  "the OCR's words do not lie on the ink: it may belong to another page":
    "les mots de l’OCR ne tombent pas sur l’encre : il vient peut-être d’une autre page",
};

export const language = () =>
  localStorage.getItem("language") ?? (navigator.language.startsWith("fr") ? "fr" : "en");

export const switchLanguage = () => localStorage.setItem("language", language() === "fr" ? "en" : "fr");

export const t = (text, ...values) =>
  ((language() === "fr" && FRENCH[text]) || text).replace(/\{(\d)\}/g, (_, n) => values[n]);

export const decimal = (value) =>
  value.toLocaleString(language(), { minimumFractionDigits: 2, maximumFractionDigits: 2 });
