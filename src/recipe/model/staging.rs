//! Which stages a recipe has, and the picture that each works on.

use super::{
    Channels, Field, Formula, Layer, Map, Material, OCCLUSION_REACH, Pack, Recipe, Shape,
    formula::{Baked, BakedFunction, Expression, HEIGHT, Term},
    limits,
    stage::Stage,
    task::{Step, Task},
};
use crate::error::{RecipeError, RecipeErrorKind::TooMuchWork};

/// The sigmas of baked occlusion, as shares of its reach.
const OCCLUSION_SIGMAS: [f64; 2] = [0.5, 0.2];

impl Recipe {
    /// The recipe's window on one field.
    pub(crate) fn picture_of(&self, field: Field) -> Self {
        let Self {
            size, scale, offset, z, seed, period, projection, longitude, seamless, band_limit, ..
        } = *self;
        let Self { frames, fps, speed, drift, looped, time, bake, .. } = *self;
        let window = Self {
            scale,
            offset,
            z,
            seed,
            period,
            projection,
            longitude,
            seamless,
            band_limit,
            ..Self::new(size)
        };
        Self {
            layers: vec![Layer::new(field)],
            named_fields: self.named_fields.clone(),
            parameters: self.parameters.clone(),
            scatters: self.scatters.clone(),
            finished: self.finished.clone(),
            ..Self { frames, fps, speed, drift, looped, time, bake, ..window }
        }
    }

    /// The same on the height.
    fn picture_of_height(&self) -> Self {
        let Self { base, shape, equalize, normalize, .. } = *self;
        let picture =
            self.picture_of(Field::default()).map(Map::Height).channels(Channels::Gray).normalize(normalize);
        match self.material.height.clone() {
            Some(height) => picture.material(Material::default().height(height)),
            None => Self {
                base,
                shape,
                equalize,
                layers: self.layers.clone(),
                curve: self.curve.clone(),
                ..picture
            },
        }
    }

    /// The same on a formula, which may name the height.
    fn picture_of_formula(&self, formula: Formula) -> Self {
        if self.names_height(formula.root()) {
            self.picture_of_height().pack(Pack { fields: vec![formula.into()] }).map(Map::Packed)
        } else {
            self.picture_of(formula.into())
        }
    }

    pub(crate) fn names_height(&self, expression: &Expression) -> bool {
        expression.mentions().any(|(name, _)| name == HEIGHT && self.map_named(name).is_some())
    }

    /// For a field's `rivers`, `equalize` or `normalize`, which act in that order.
    pub(crate) fn stage_of_field(&self, field: &Field, task: Task) -> Stage {
        let mut before = Field { normalize: false, shape: Shape::default(), curve: None, ..field.clone() };
        before.equalize &= task == Task::Range;
        before.rivers = before.rivers.filter(|_| !matches!(task, Task::Bake(_)));
        Stage::new(task, self.picture_of(before))
    }

    pub(crate) fn stage_of_rivers(&self, field: &Field) -> Option<Stage> {
        Some(self.stage_of_field(field, Task::Bake(Step::Rivers(field.rivers?))))
    }

    /// For a term that reads a bake, as some slopes do.
    pub(crate) fn stage_of_term(&self, term: &Term) -> Option<Stage> {
        let (step, input) = match term {
            Term::Slope(name) if self.has_baked_slope(name) => (Step::Blur { sigma: 0.0 }, name),
            Term::Baked(Baked { function, input_text, arguments }) => {
                let number = arguments.get(1).and_then(|number| self.constant(number));
                let step = match function {
                    BakedFunction::Blur => Step::Blur { sigma: number? },
                    BakedFunction::Distance => Step::Distance { level: number? },
                    BakedFunction::Flooded => Step::Flooded { sea: number },
                    BakedFunction::Catchment => Step::Catchment { sea: number },
                };
                (step, input_text)
            }
            _ => return None,
        };
        Some(Stage::new(Task::Bake(step), self.picture_of_formula(input.parse().ok()?)))
    }

    /// The blurs of the height that baked occlusion takes, each with its sigma.
    pub(crate) fn stages_of_occlusion(&self) -> Vec<(f64, Stage)> {
        if !self.material.baked_occlusion {
            return Vec::new();
        }
        let reach = self.material.occlusion_reach.unwrap_or(OCCLUSION_REACH * self.scale.x);
        let stage = |sigma| Stage::new(Task::Bake(Step::Blur { sigma }), self.picture_of_height());
        OCCLUSION_SIGMAS.map(|share| (share * reach, stage(share * reach))).into()
    }

    /// False if it surely has no bake. It allocates nothing.
    fn may_bake(&self) -> bool {
        let fields = || self.root_fields().chain(self.named_fields.values());
        let formulas = || fields().filter_map(|field| field.formula.as_ref());
        self.material.baked_occlusion
            || fields().any(|field| field.rivers.is_some())
            || formulas().any(Formula::has_bake)
            || (formulas().any(Formula::has_slope) && fields().any(|field| field.erosion.is_some()))
    }

    /// The same for any of its [`stages`](Self::stages).
    pub(crate) fn may_have_stages(&self) -> bool {
        let mut fields = self.root_fields().chain(self.named_fields.values());
        self.may_bake() || fields.any(|field| field.equalize || field.normalize)
    }

    /// The stages that its own texels read, in any map. Those of the recipe's own `equalize` and `normalize` are not among them.
    pub(crate) fn stages(&self) -> Vec<Stage> {
        if !self.may_have_stages() {
            return Vec::new();
        }
        let (mut stages, roots) = (Vec::new(), self.shown_root_fields().collect());
        let of_field = |field: &Field| {
            let measurements = [(field.equalize, Task::Shares), (field.normalize, Task::Range)];
            let measured = measurements
                .into_iter()
                .filter(|(is_on, _)| *is_on)
                .map(|(_, task)| self.stage_of_field(field, task));
            let terms = field.formula.iter().flat_map(|formula| formula.root().evaluated());
            let of_terms = terms.filter_map(|expression| self.stage_of_term(&expression.term));
            of_terms.chain(self.stage_of_rivers(field)).chain(measured).collect::<Vec<_>>()
        };
        let of_occlusion = self.stages_of_occlusion().into_iter().map(|(_, stage)| stage);
        for stage in self.evaluated_with(roots).into_iter().flat_map(of_field).chain(of_occlusion) {
            if !stages.contains(&stage) {
                stages.push(stage);
            }
        }
        stages
    }

    /// Those, and the stages of their inputs, each after all that it reads. No field may depend on itself.
    pub(crate) fn all_stages(&self) -> Result<Vec<Stage>, RecipeError> {
        fn add(recipe: &Recipe, list: &mut Vec<Stage>, depth: usize) -> Result<(), RecipeError> {
            for stage in recipe.stages() {
                if list.contains(&stage) {
                    continue;
                }
                if list.len() + depth >= limits::STAGES {
                    let message = format!(
                        "a recipe has at most {} bakes and measured fields; use fewer",
                        limits::STAGES
                    );
                    return Err(TooMuchWork.at("field", message));
                }
                add(&stage.input, list, depth + 1)?;
                list.push(stage);
            }
            Ok(())
        }
        let mut list = Vec::new();
        add(self, &mut list, 0).map(|()| list)
    }

    /// Whether its texels read a bake. If no field could, it allocates nothing.
    pub(crate) fn has_bakes(&self) -> bool {
        self.may_bake() && self.stages().iter().any(|stage| matches!(stage.task, Task::Bake(_)))
    }

    /// Checks that the stages have run which only an engine can run.
    pub(crate) fn check_finished(&self) -> Result<(), RecipeError> {
        let is_due = |stage: &Stage| stage.task != Task::Shares && self.finished.get(stage).is_none();
        self.stages().into_iter().find(is_due).map_or(Ok(()), |stage| Err(stage.task.unfinished()))
    }
}
