//! What is built. All that follows the compiled circuit is the same for each kind.

use crate::filter::{self, Filter};
use crate::network::Model;
use crate::read::samples::{RawSamples, Samples};
use crate::{Error, Matrix, Options};
use lccgen_compile::{Circuit, Failure};
use lccgen_solve::Progress;

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Matrix(Matrix),
    Filter(Filter),
    Network(Model),
}

impl Subject {
    /// Refuses the options of a filter beside a matrix.
    pub fn matrix(matrix: Matrix, options: &Options) -> Result<Self, Error> {
        match filter::first_option(options) {
            None => Ok(Self::Matrix(matrix)),
            Some(key) => Err(Error::input(format!(
                "`{key}` (--{}) is an option of a filter, but this is read as a matrix",
                key.replace('_', "-")
            ))
            .with_help("if the numbers are taps, add --filter, or name them `taps` in a spec")),
        }
    }

    /// Its kind in a word, which also names a module that has no other name.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Matrix(_) => "matrix",
            Self::Filter(_) => "filter",
            Self::Network(_) => "network",
        }
    }

    pub fn as_filter(&self) -> Option<&Filter> {
        match self {
            Self::Filter(filter) => Some(filter),
            Self::Matrix(_) | Self::Network(_) => None,
        }
    }

    /// Its samples in the input format of valid `options`, if it has both.
    pub fn samples(&self, options: &Options) -> Result<Option<RawSamples>, Error> {
        let samples = match self {
            Self::Matrix(matrix) => matrix.samples.as_ref(),
            Self::Filter(_) => None,
            Self::Network(model) => options.given_input().and(model.samples.as_ref()),
        };
        samples
            .map(|samples| samples.raw(options.settings().input))
            .transpose()
    }

    pub fn compile(
        &self,
        samples: Option<&RawSamples>,
        options: &Options,
        progress: &dyn Progress,
    ) -> Result<Circuit, Failure> {
        let samples = samples.map(|samples| samples.integers.view());
        lccgen_compile::or_fixed_depth(&options.settings(), |settings| match self {
            Self::Matrix(matrix) => lccgen_compile::matrix::compile(
                matrix.view(),
                matrix.bias(),
                samples,
                settings,
                progress,
            ),
            Self::Filter(filter) => {
                lccgen_compile::filter::compile(&filter.to_compile(), settings, progress)
            }
            Self::Network(model) => lccgen_compile::network::compile(
                &model.imported.network,
                model.usable_samples().map(Samples::values),
                options.given_input().is_some(),
                settings,
                progress,
            ),
        })
    }

    /// What the user should know before any search.
    pub fn notes(&self) -> Vec<String> {
        match self {
            Self::Matrix(_) => Vec::new(),
            Self::Filter(filter) => filter.notes(),
            Self::Network(model) => model.notes(),
        }
    }
}
