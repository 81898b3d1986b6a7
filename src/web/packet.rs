//! What crosses between the page and a worker: one typed array and one string, which the browser copies whole.

use js_sys::{Array, Float64Array};
use wasm_bindgen::prelude::*;

/// Values are taken out in the order in which they were put in. Both ends run one build, so they never disagree.
#[derive(Default)]
pub struct Packet {
    pub numbers: Vec<f64>,
    pub text: String,
    numbers_taken: usize,
    text_taken: usize,
}

impl Packet {
    pub fn of(numbers: Vec<f64>, text: String) -> Self {
        Self { numbers, text, ..Self::default() }
    }

    pub fn into_message(self, channel: u32) -> JsValue {
        Array::of3(&channel.into(), &Float64Array::from(&self.numbers[..]), &self.text.into()).into()
    }

    /// The packet, and the channel that it is from or for.
    pub fn from_message(message: JsValue) -> (u32, Self) {
        let parts: Array = message.unchecked_into();
        let numbers = parts.get(1).unchecked_into::<Float64Array>().to_vec();
        (parts.get(0).as_f64().unwrap_throw() as u32, Self::of(numbers, parts.get(2).as_string().unwrap_throw()))
    }

    pub fn put(&mut self, number: f64) {
        self.numbers.push(number);
    }

    pub fn take(&mut self) -> f64 {
        self.numbers_taken += 1;
        self.numbers[self.numbers_taken - 1]
    }

    pub fn put_count(&mut self, count: usize) {
        self.put(count as f64);
    }

    pub fn take_count(&mut self) -> usize {
        self.take() as usize
    }

    pub fn put_flag(&mut self, flag: bool) {
        self.put(u8::from(flag).into());
    }

    pub fn take_flag(&mut self) -> bool {
        self.take() != 0.0
    }

    pub fn put_optional(&mut self, number: Option<f64>) {
        self.put(number.unwrap_or(f64::NAN));
    }

    pub fn take_optional(&mut self) -> Option<f64> {
        Some(self.take()).filter(|number| !number.is_nan())
    }

    pub fn put_numbers(&mut self, numbers: &[f64]) {
        self.put_count(numbers.len());
        self.numbers.extend_from_slice(numbers);
    }

    pub fn take_numbers(&mut self) -> &[f64] {
        let length = self.take_count();
        self.numbers_taken += length;
        &self.numbers[self.numbers_taken - length..self.numbers_taken]
    }

    pub fn put_text(&mut self, text: &str) {
        self.put_count(text.len());
        self.text.push_str(text);
    }

    pub fn take_text(&mut self) -> String {
        let length = self.take_count();
        self.text_taken += length;
        self.text[self.text_taken - length..self.text_taken].into()
    }

    pub fn put_list<T>(&mut self, items: &[T], put: impl Fn(&mut Self, &T)) {
        self.put_count(items.len());
        items.iter().for_each(|item| put(self, item));
    }

    pub fn take_list<T>(&mut self, take: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.take_count()).map(|_| take(self)).collect()
    }

    pub fn put_indices(&mut self, indices: &[usize]) {
        self.put_list(indices, |packet, &index| packet.put_count(index));
    }

    pub fn take_indices(&mut self) -> Vec<usize> {
        self.take_list(Self::take_count)
    }
}
