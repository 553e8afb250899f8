//! Two attributes that write what rust-hdl asks of every block of `lzwcam-hdl` alike.

use proc_macro::TokenStream;
use quote::{format_ident, quote};
use syn::{Field, Fields, Ident, ImplItem, ItemImpl, ItemStruct, parse_macro_input, parse_quote};

/// Makes a struct a rust-hdl block, with a `Default`, and with its comments in the Verilog.
///
/// It gets the input `clock`, unless it has `clk`. That clocks each register and each block within it, and a
/// register holds its value unless `update` assigns it. Likewise, a block within it gets its `reset`, or its
/// engine port's. A field whose name starts with `_` is no hardware. An argument is a `Keep`, such as `Whole`.
#[proc_macro_attribute]
pub fn block(keep: TokenStream, item: TokenStream) -> TokenStream {
    let mut block = parse_macro_input!(item as ItemStruct);
    let Fields::Named(fields) = &mut block.fields else { panic!("a block's fields have names") };
    let text = |it: &Field| quote!(#it).to_string().replace(char::is_whitespace, "");
    let has = |field: &str| fields.named.iter().any(|it| text(it).ends_with(field));
    let (has_clk, takes_reset) = (has("clk:Input<Clock>"), has("reset:Input<Bit>"));
    let take_reset = takes_reset.then(|| quote!(self.reset.next = _reset;));
    let reset = has("port:EnginePort").then(|| quote!(self.port.reset.val()));
    let reset = takes_reset.then(|| quote!(self.reset.val())).or(reset).unwrap_or(quote!(false));
    let keep = parse_macro_input!(keep as Option<Ident>).into_iter();
    let clock = format_ident!("{}", if has_clk { "clk" } else { "clock" });
    if !has_clk {
        fields.named.insert(0, parse_quote!(pub clock: Input<Clock>));
    }
    fields.named.push(parse_quote!(about: crate::blocks::notes::About<Self>));
    let (all, types): (Vec<_>, Vec<_>) = block.fields.iter().map(|it| (&it.ident, &it.ty)).unzip();
    let parts = all.iter().copied().flatten().filter(|name| !name.to_string().starts_with('_'));
    let (parts, name) = (parts.collect::<Vec<_>>(), &block.ident);
    let (generics, arguments, _) = block.generics.split_for_impl();
    quote! {
        #[derive(Documented, DocumentedFieldsOpt)]
        #block

        impl #generics Default for #name #arguments where #(#types: Default),* {
            fn default() -> Self { Self { #(#all: Default::default()),* } }
        }

        impl #generics Clocked for #name #arguments {
            fn prepare(&mut self, clock: Clock, _reset: Bit) { self.#clock.next = clock; #take_reset }
        }

        impl #generics Block for #name #arguments {
            fn connect_all(&mut self) { self.connect(); #(self.#parts.connect_all();)* }
            fn has_changed(&self) -> bool { #(self.#parts.has_changed())||* }
            fn update_all(&mut self) {
                let (clock, reset) = (self.#clock.val(), #reset);
                #((&mut self.#parts).prepare(clock, reset);)*
                self.update();
                #(self.#parts.update_all();)*
            }
            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                probe.visit_start_scope(name, self);
                #(crate::blocks::notes::Keep::#keep.accept(name, probe);)*
                #(self.#parts.accept(stringify!(#parts), probe);)*
                probe.visit_end_scope(name, self);
            }
        }
    }
    .into()
}

/// Takes `update` from among a block's methods, and makes it the block's `Logic`, under `#[hdl_gen]`.
#[proc_macro_attribute]
pub fn logic(_: TokenStream, item: TokenStream) -> TokenStream {
    let mut methods = parse_macro_input!(item as ItemImpl);
    let is_update = |it: &mut ImplItem| matches!(it, ImplItem::Fn(it) if it.sig.ident == "update");
    let update: Vec<_> = methods.items.extract_if(.., is_update).collect();
    let (generics, block) = (&methods.generics, &methods.self_ty);
    quote!(#methods impl #generics Logic for #block { #[hdl_gen] #(#update)* }).into()
}
