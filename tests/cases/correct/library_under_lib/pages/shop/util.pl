:- module(page_util, [title/1]).
title(shop).
