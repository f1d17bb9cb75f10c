"use strict";
exports.id = 702;
exports.ids = [702];
exports.modules = {

/***/ 6702:
/***/ ((__unused_webpack_module, __webpack_exports__, __webpack_require__) => {

__webpack_require__.r(__webpack_exports__);
/* harmony export */ __webpack_require__.d(__webpack_exports__, {
/* harmony export */   connect: () => (/* binding */ connect)
/* harmony export */ });
/* harmony import */ var _actions_github__WEBPACK_IMPORTED_MODULE_0__ = __webpack_require__(2413);

/** In a file of its own, so that a run which calls no API never loads Octokit. It honours the runner's proxy. */
function connect(token, baseUrl) {
    const silent = () => undefined;
    return (0,_actions_github__WEBPACK_IMPORTED_MODULE_0__/* .getOctokit */ .Q)(token, {
        baseUrl,
        userAgent: "agloom-transpile-action",
        log: { debug: silent, info: silent, warn: silent, error: silent },
    });
}


/***/ })

};
;